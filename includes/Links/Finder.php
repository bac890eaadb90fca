<?php

declare( strict_types = 1 );

namespace H2I\Links;

use H2I\Storage\Database;

/** Finds the rows that may mention some file names. Its callers read each row to be sure. */
final class Finder {

	private Database $db;
	private MentionIndex $index;

	public function __construct( Database $db, MentionIndex $index ) {
		$this->db    = $db;
		$this->index = $index;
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
		return $this->select( Sources::FILES, 'post_id', $names );
	}

	/**
	 * @param list<string> $names
	 * @return list<int>
	 */
	private function select( string $source, string $column, array $names ): array {
		if ( ! $names ) {
			return array();
		}
		$s    = Sources::get( $source );
		$keys = $this->index->is_in_use ? array_filter( array_map( array( MentionIndex::class, 'keys' ), $names ) ) : array();
		// The index knows only the extensions of pictures and PDFs.
		if ( count( $keys ) === count( $names ) ) {
			$keys = array_merge( array( 0 ), ...$keys );
			return $this->db->numbers( "SELECT DISTINCT $column FROM {mentions} JOIN {$s['table']} ON {$s['id']} = row_id WHERE source = %s AND name_key IN (" . Database::marks( $keys, '%d' ) . ')', $source, $keys );
		}

		// The end of a name that is spelled the same however the name is escaped.
		$endings  = array_filter( array_map( static fn( string $name ): string => preg_match( '/[\w.\[-]*$/D', $name, $found ) ? $found[0] : '', $names ) );
		$patterns = array_map( array( $this->db, 'containing' ), array_values( array_unique( $endings ) ) );
		// Comparing bytes is faster than comparing by collation.
		$any = Database::marks( $patterns, "CAST({$s['text']} AS BINARY) LIKE %s", ' OR ' );
		return $patterns ? $this->db->numbers( "SELECT DISTINCT $column FROM {$s['table']} WHERE {$s['where']} AND ($any)", $patterns ) : array();
	}
}
