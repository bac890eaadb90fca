<?php

declare( strict_types = 1 );

namespace H2I\Links;

use H2I\Storage\Database;

/** Finds the rows that may mention some file names. Its callers read each row to be sure. */
final class Finder {

	private Database $db;

	public function __construct( Database $db ) {
		$this->db = $db;
	}

	/**
	 * @param list<string> $names
	 * @return list<int> Row ids.
	 */
	public function rows_naming( string $source, array $names ): array {
		return $this->select( $source, Sources::get( $source )['id'], $names );
	}

	/**
	 * @param list<string> $names
	 * @return list<int> Attachment ids.
	 */
	public function attachments_naming( array $names ): array {
		return array_values( array_unique( $this->select( Sources::FILES, 'post_id', $names ) ) );
	}

	/**
	 * @param list<string> $names
	 * @return list<int>
	 */
	private function select( string $source, string $column, array $names ): array {
		$s = Sources::get( $source );
		// The end of a name that is spelled the same however the name is escaped.
		$endings  = array_filter( array_map( static fn( string $name ): string => preg_match( '/[\w.\[-]*$/D', $name, $found ) ? $found[0] : '', $names ) );
		$patterns = array_map( array( $this->db, 'containing' ), array_values( array_unique( $endings ) ) );
		if ( ! $patterns ) {
			return array();
		}
		// Comparing bytes is several times faster than comparing by collation.
		$any = Database::marks( $patterns, "CAST({$s['text']} AS BINARY) LIKE %s", ' OR ' );
		return $this->db->numbers( "SELECT $column FROM {$s['table']} WHERE {$s['where']} AND ($any)", $patterns );
	}
}
