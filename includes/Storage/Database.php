<?php

declare( strict_types = 1 );

namespace H2I\Storage;

use H2I\Failure;
use Throwable;
use wpdb;

// phpcs:disable WordPress.DB.PreparedSQL -- Every value goes through prepare(), below.

/** Prepared queries that throw when they fail. In SQL, `{jobs}` is one of our tables and `{wp.posts}` one of core's. */
final class Database {

	private const PAGE_ROWS = 5000;

	private wpdb $wpdb;

	public function __construct( wpdb $wpdb ) {
		$this->wpdb = $wpdb;
	}

	public function table( string $name ): string {
		return 0 === strpos( $name, 'wp.' ) ? $this->wpdb->{substr( $name, 3 )} : "{$this->wpdb->prefix}davix_h2i_$name";
	}

	/**
	 * @param scalar|list<scalar> ...$values A list fills as many placeholders as it has items; see marks().
	 * @return int The number of rows changed.
	 * @phpstan-impure
	 */
	public function execute( string $sql, ...$values ): int {
		/** @var literal-string $sql */
		$sql    = preg_replace_callback( '/\{([a-z_.]+)\}/', fn( array $found ): string => $this->table( $found[1] ), $sql );
		$flat   = array_merge( array(), ...array_map( static fn( $value ): array => (array) $value, $values ) );
		$result = $this->wpdb->query( $flat ? (string) $this->wpdb->prepare( $sql, $flat ) : $sql );
		if ( false === $result ) {
			/* translators: %s: the database's error message. */
			throw new Failure( 'storage_error', sprintf( __( 'The database refused a query: %s', 'davix-h2i' ), $this->wpdb->last_error ) );
		}
		return (int) $result;
	}

	/**
	 * @param scalar|list<scalar> ...$values
	 * @return list<array<string, string>>
	 * @phpstan-impure
	 */
	public function rows( string $sql, ...$values ): array {
		$this->execute( $sql, ...$values );
		return array_values( array_map( 'get_object_vars', (array) $this->wpdb->last_result ) );
	}

	/**
	 * @param scalar|list<scalar> ...$values
	 * @return list<int> The first column, as numbers.
	 * @phpstan-impure
	 */
	public function numbers( string $sql, ...$values ): array {
		return array_map( static fn( array $row ): int => (int) reset( $row ), $this->rows( $sql, ...$values ) );
	}

	/**
	 * @param scalar|list<scalar> ...$values
	 * @phpstan-impure
	 */
	public function number( string $sql, ...$values ): int {
		return $this->numbers( $sql, ...$values )[0] ?? 0;
	}

	/**
	 * Any number of ids, a page at a time: PHP needs 500 bytes for each row of a result.
	 *
	 * @param string              $sql    Ends in a WHERE clause.
	 * @param string              $column The unique, positive number that it selects.
	 * @param scalar|list<scalar> ...$values
	 * @return list<int> In order.
	 * @phpstan-impure
	 */
	public function numbers_in_pages( string $sql, string $column, ...$values ): array {
		$numbers = array();
		do {
			$page = $this->numbers( "$sql AND $column > %d ORDER BY $column LIMIT " . self::PAGE_ROWS, ...array_merge( $values, array( (int) end( $numbers ) ) ) );
			array_push( $numbers, ...$page );
		} while ( isset( $page[ self::PAGE_ROWS - 1 ] ) );
		return $numbers;
	}

	/**
	 * @param array<string, scalar> $row
	 * @return int The new row's id.
	 */
	public function insert( string $table, array $row ): int {
		$this->execute( 'INSERT INTO {' . $table . '} (' . implode( ', ', array_keys( $row ) ) . ') VALUES (' . self::marks( $row ) . ')', array_values( $row ) );
		return (int) $this->wpdb->insert_id;
	}

	/**
	 * A placeholder for each value.
	 *
	 * @param array<mixed> $values
	 */
	public static function marks( array $values, string $mark = '%s', string $glue = ', ' ): string {
		return implode( $glue, array_fill( 0, count( $values ), $mark ) );
	}

	/** A LIKE pattern that finds this text anywhere. */
	public function containing( string $text ): string {
		return '%' . $this->wpdb->esc_like( $text ) . '%';
	}

	/**
	 * ASCII-only JSON, which survives any table's character set.
	 *
	 * @param mixed $value
	 */
	public static function encode( $value ): string {
		return (string) wp_json_encode( $value, JSON_PRESERVE_ZERO_FRACTION );
	}

	/**
	 * @template T
	 * @param callable(): T $work
	 * @return T
	 */
	public function transaction( callable $work ) {
		$this->execute( 'START TRANSACTION' );
		try {
			$result = $work();
			$this->execute( 'COMMIT' );
			return $result;
		} catch ( Throwable $error ) {
			$this->execute( 'ROLLBACK' );
			throw $error;
		}
	}

	public function charset(): string {
		return $this->wpdb->get_charset_collate();
	}
}
