<?php

declare( strict_types = 1 );

namespace H2I\Links;

use H2I\Storage\Database;

/** Finds the rows that may mention some file names, or ids. Its callers read each row to be sure. */
final class Finder {

	/** From this length on, the start that sub-sizes share is rare enough to be searched for in place of each. */
	private const TELLING_LENGTH = 7;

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
		$keys = $this->index->is_in_use ? array_filter( array_map( array( MentionIndex::class, 'keys_of_name' ), $names ) ) : array();
		// The index knows only the extensions of pictures and PDFs.
		if ( count( $keys ) === count( $names ) ) {
			$keys = array_merge( array( 0 ), ...$keys );
			return $this->db->numbers( "SELECT DISTINCT $column FROM {mentions} JOIN {$s['table']} ON {$s['id']} = row_id WHERE source = %s AND name_key IN (" . Database::marks( $keys, '%d' ) . ')', $source, $keys );
		}

		// Comparing bytes is faster than comparing by collation.
		$like  = "CAST({$s['text']} AS BINARY) LIKE %s";
		$tests = array();
		foreach ( $names as $name ) {
			if ( preg_match( '/^#(\d+)$/D', $name, $found ) ) {
				$tests[ $name ] = array( "($like AND {$s['text']} REGEXP %s)", array( "%$found[1]%", "(^|[^-0-9A-Za-z/.])$found[1]([^-0-9A-Za-z/.]|$)" ) );
				continue;
			}
			// File records hold names as they are.
			foreach ( Sources::FILES === $source ? array( $this->db->containing( $name ) ) : $this->patterns( $name ) as $pattern ) {
				$tests[ $pattern ] = array( $like, array( $pattern ) );
			}
		}
		$any = implode( ' OR ', array_column( $tests, 0 ) );
		return $tests ? $this->db->numbers( "SELECT DISTINCT $column FROM {$s['table']} WHERE {$s['where']} AND ($any)", array_merge( ...array_column( $tests, 1 ) ) ) : array();
	}

	/** @return list<string> LIKE patterns for each way to write a name. */
	private function patterns( string $name ): array {
		// After the last character that some escape and others do not.
		$ending = preg_match( '/[\w.\x80-\xff-]+$/D', $name, $found ) ? $found[0] : $name;
		$start  = (string) preg_replace( '/(?<=-)\d+x\d+\.\w+$/D', '', $ending );
		$needle = strlen( $start ) >= self::TELLING_LENGTH ? $start : $ending;

		$encoded  = rawurlencode( $needle );
		$lowered  = (string) preg_replace_callback( '/%../', static fn( array $code ): string => strtolower( $code[0] ), $encoded );
		$patterns = array_map( array( $this->db, 'containing' ), array( $needle, $encoded, $lowered ) );
		// JSON's "\u00e9" has as many backslashes as it has been escaped.
		$patterns[] = implode( '', array_map( array( $this->db, 'containing' ), explode( '\\', trim( Database::encode( $needle ), '"' ) ) ) );
		return $patterns;
	}
}
