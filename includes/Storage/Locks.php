<?php

declare( strict_types = 1 );

namespace H2I\Storage;

use H2I\Failure;

/**
 * Named locks in the database server. They hold across machines, and end with the process that took them.
 *
 * The results have aliases because PHP keeps every column name that it has seen, and each lock would make a new one.
 */
final class Locks {

	/** Longer than any wait for the sidecar. An idle connection that the server closes takes its locks along. */
	private const IDLE_SECONDS = 2 * HOUR_IN_SECONDS;

	private Database $db;

	/** @var array<string, true> */
	private array $held = array();

	public function __construct( Database $db ) {
		$this->db = $db;
	}

	/** The server's names are shared by all its databases and sites, and are short. */
	public function server_name( string $name ): string {
		return 'h2i-' . md5( ( defined( 'DB_NAME' ) ? DB_NAME : '' ) . $this->db->table( $name ) );
	}

	/** False also when this process holds it, which the server itself would allow. */
	public function acquire( string $name, int $wait_seconds ): bool {
		$name = $this->server_name( $name );
		if ( isset( $this->held[ $name ] ) || 1 !== $this->db->number( 'SELECT GET_LOCK(%s, %d) AS taken', $name, $wait_seconds ) ) {
			return false;
		}
		if ( ! $this->held ) {
			$this->db->execute( 'SET SESSION wait_timeout = GREATEST(@@wait_timeout, %d)', self::IDLE_SECONDS );
		}
		$this->held[ $name ] = true;
		return true;
	}

	/** WordPress reconnects without a word when a connection drops, and another process may have taken over by then. */
	public function require_still_held(): void {
		$names = array_keys( $this->held );
		if ( $names && ! $this->db->number( 'SELECT ' . Database::marks( $names, 'IS_USED_LOCK(%s) = CONNECTION_ID()', ' AND ' ) . ' AS held', $names ) ) {
			throw new Failure( 'busy', __( 'The connection to the database was interrupted, so the change was stopped. Try again.', 'davix-h2i' ) );
		}
	}

	public function release( string $name ): void {
		$name = $this->server_name( $name );
		unset( $this->held[ $name ] );
		$this->db->execute( 'DO RELEASE_LOCK(%s)', $name );
	}

	/** A fatal error skips the `finally` blocks that would release them. */
	public function release_all(): void {
		foreach ( array_keys( $this->held ) as $name ) {
			$this->db->execute( 'DO RELEASE_LOCK(%s)', $name );
		}
		$this->held = array();
	}

	/**
	 * @template T
	 * @param callable(): T $work
	 * @return T
	 */
	public function with( string $name, callable $work, int $wait_seconds = 30 ) {
		if ( ! $this->acquire( $name, $wait_seconds ) ) {
			throw new Failure( 'busy', __( 'Another change to this file is under way. Try again in a moment.', 'davix-h2i' ) );
		}
		try {
			return $work();
		} finally {
			$this->release( $name );
		}
	}
}
