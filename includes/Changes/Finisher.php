<?php

declare( strict_types = 1 );

namespace H2I\Changes;

use H2I\Failure;
use H2I\Links\FormerFiles;
use H2I\Links\LinkUpdater;
use H2I\Log;
use H2I\PhpLimits;
use H2I\Storage\Database;
use H2I\Storage\Locks;
use Throwable;

/** Brings a change to its end: forward once it is committed, back before that, whether or not its maker still lives. */
final class Finisher {

	private Database $db;
	private Locks $locks;
	private Journal $journal;
	private Records $records;
	private Rollback $rollback;
	private LinkUpdater $links;
	private FormerFiles $former;
	private Log $log;

	/** @var array<string, true> The locks of the changes that this process is making. */
	private array $under_way = array();

	public function __construct( Database $db, Locks $locks, Journal $journal, Records $records, Rollback $rollback, LinkUpdater $links, FormerFiles $former, Log $log ) {
		$this->db       = $db;
		$this->locks    = $locks;
		$this->journal  = $journal;
		$this->records  = $records;
		$this->rollback = $rollback;
		$this->links    = $links;
		$this->former   = $former;
		$this->log      = $log;
	}

	public function register(): void {
		add_action( 'shutdown', array( $this, 'settle_after_fatal_error' ), 0, 0 );
		// So that nobody picks a URL from the staging folder of a change that died.
		foreach ( array( 'load-upload.php', 'load-post.php', 'load-post-new.php' ) as $hook ) {
			add_action( $hook, array( $this, 'settle_all' ), 10, 0 );
		}
	}

	/** Another process may have changed the attachment while this one waited for it. */
	public static function forget_cached( int $id ): void {
		wp_cache_delete( $id, 'posts' );
		wp_cache_delete( $id, 'post_meta' );
	}

	/**
	 * Runs work that makes a change under a lock that this process holds, and settles the change if the work fails.
	 *
	 * @param callable(): Change $work
	 */
	public function guard( string $lock, callable $work ): Change {
		ignore_user_abort( true );
		$this->under_way[ $lock ] = true;
		try {
			return $work();
		} catch ( Throwable $error ) {
			$this->settle_abandoned( $lock );
			throw $error;
		} finally {
			unset( $this->under_way[ $lock ] );
		}
	}

	/** Other plugins' hooks come before the point of no return, so a change that makes one of them fail is taken back. */
	public function commit( Change $change ): void {
		$this->records->announce( $change->attachment_id, $change->after );
		$change->reach( 'announced' );
		$this->journal->save( $change, Change::TIDYING );
		$change->reach( 'committed' );
		$this->tidy( $change );
	}

	/** Settles every change whose maker has died. One that cannot be settled yet does not hold up the rest. */
	public function settle_all(): void {
		foreach ( array_unique( array_column( $this->journal->unfinished(), 'lock' ) ) as $lock ) {
			try {
				$this->locks->with( $lock, fn() => $this->settle_abandoned( $lock ), 0 );
			} catch ( Failure $failure ) {
				continue;
			}
		}
	}

	/** @param string $lock A lock that this process holds. */
	public function settle_abandoned( string $lock ): void {
		foreach ( $this->journal->unfinished() as $change ) {
			if ( $change->lock !== $lock ) {
				continue;
			}
			$this->log->write( 'Settling an interrupted change.', wp_array_slice_assoc( get_object_vars( $change ), array( 'id', 'attachment_id', 'stage' ) ) );
			self::forget_cached( $change->attachment_id );
			if ( Change::WRITING === $change->stage ) {
				$this->locks->with( Planner::lock( $change->after->folder() ), fn() => $this->rollback->run( $change ) );
			} else {
				$this->tidy( $change );
			}
		}
	}

	public function settle_after_fatal_error(): void {
		if ( ! $this->under_way ) {
			return;
		}
		PhpLimits::make_room();
		$this->under_way = array();
		$this->db->execute( 'ROLLBACK' );
		$this->locks->release_all();
		$this->settle_all();
	}

	/** Safe to run again from the start. */
	private function tidy( Change $change ): void {
		$before = $change->before;
		if ( $before ) {
			$this->former->remember( $change->attachment_id, $before, $change->retired );
			$this->links->follow( $change );
			$change->reach( 'linked' );

			// Core's editor may have gone back to one of them since a crash.
			foreach ( array_diff( $change->retired, Snapshot::of( $change->attachment_id )->names() ) as $name ) {
				wp_delete_file( $before->path( $name ) );
			}
			Rollback::remove_staging( $change );
			if ( $change->overwritten && 'sizes' !== $change->action ) {
				$change->warnings[] = __( 'The address of the file has not changed, so visitors may see the old picture until their browser or your CDN fetches it again.', 'davix-h2i' );
			}
			$change->reach( 'tidied' );
		}
		$this->journal->save( $change, Change::DONE );
		$this->log->write( 'Changed an attachment.', wp_array_slice_assoc( get_object_vars( $change ), array( 'id', 'attachment_id', 'action', 'user_id', 'links' ) ) );

		/**
		 * Fires when an attachment has been made, replaced or restored, and its links have followed.
		 *
		 * @param int    $attachment_id The attachment.
		 * @param string $action        `create`, `image`, `auto`, `h2i`, `rerender`, `sizes` or `restore`.
		 * @param int    $version       The version that holds its previous files.
		 */
		do_action( 'davix_h2i_attachment_changed', $change->attachment_id, $change->action, $change->id );
	}
}
