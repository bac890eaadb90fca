<?php

declare( strict_types = 1 );

namespace H2I\Jobs;

use H2I\Failure;
use H2I\Input;
use H2I\Media\Access;
use H2I\Media\Attachment;
use H2I\Paging;

/** Describes jobs and their items. */
final class Progress {

	private Jobs $jobs;
	private Queue $queue;

	public function __construct( Jobs $jobs, Queue $queue ) {
		$this->jobs  = $jobs;
		$this->queue = $queue;
	}

	/** @return array<string, mixed> `done` includes `skipped`. */
	public function of_job( Job $job ): array {
		$totals = $this->queue->totals( $job->id );
		$count  = static fn( string ...$statuses ): int => array_sum( array_map( static fn( string $status ): int => $totals[ $status ]['count'], $statuses ) );
		$ended  = $count( Item::DONE, Item::SKIPPED, Item::FAILED );
		$pace   = $ended ? array_sum( array_column( $totals, 'milliseconds' ) ) / $ended / max( 1, $count( Item::RUNNING ) ) : null;
		return array(
			'id'           => $job->id,
			'status'       => $job->status,
			'total'        => $count( ...Item::STATUSES ),
			'done'         => $count( Item::DONE, Item::SKIPPED ),
			'failed'       => $count( Item::FAILED ),
			'skipped'      => $count( Item::SKIPPED ),
			'type'         => $job->type,
			'label'        => Tasks::label( $job ),
			'mode'         => Tasks::UNDO === $job->type ? null : $job->settings['output']['mode'] ?? 'replace',
			'settings'     => (object) array_diff_key( $job->settings, array_flip( array( 'html', 'css' ) ) ),
			'owner'        => Access::describe_user( $job->user_id ),
			'created'      => gmdate( 'c', $job->created ),
			'bytes_saved'  => $totals[ Item::DONE ]['bytes_saved'],
			'seconds_left' => $job->is_active() && null !== $pace ? (int) ceil( $pace * $count( Item::WAITING, Item::RUNNING ) / 1000 ) : null,
			'outage'       => $job->awaits_sidecar() ? $job->outage : null,
			'undoes'       => $job->settings['undoes'] ?? null,
			'undone_by'    => $this->jobs->undoing( $job->id )->id ?? null,
		);
	}

	/** @return array{list<array<string, mixed>>, int} A page of items, and how many there are in all. */
	public function of_items( Job $job, Input $request ): array {
		list( $items, $total ) = $this->queue->page( $job->id, $request->choice( 'status', Item::STATUSES ), new Paging( $request ) );
		return array( array_map( array( self::class, 'of_item' ), $items ), $total );
	}

	/** @return array<string, mixed> */
	private static function of_item( Item $item ): array {
		try {
			$about = wp_array_slice_assoc( Attachment::open( $item->attachment_id )->describe(), array( 'title', 'thumbnail' ) );
		} catch ( Failure $failure ) {
			$about = array_fill_keys( array( 'title', 'thumbnail' ), null );
		}
		return array(
			'id'     => $item->attachment_id,
			'status' => $item->status,
		) + $about + $item->outcome;
	}
}
