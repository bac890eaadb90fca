<?php

declare( strict_types = 1 );

namespace H2I\Links;

use H2I\Storage\Database;
use H2I\Storage\Files;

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
		return $this->look_up( $source, Sources::get( $source )['id'], $names ) ?? $this->search( $source, $names );
	}

	/**
	 * @param list<string> $names
	 * @return list<int> Attachment ids.
	 */
	public function attachments_naming( array $names ): array {
		$ids = $this->look_up( Sources::FILES, 'post_id', $names );
		if ( null !== $ids ) {
			return $ids;
		}
		// This runs whenever an attachment is deleted, so it reads only the short attached-file records.
		$bases = array_values( array_unique( array_map( array( self::class, 'base' ), $names ) ) );
		$rows  = $this->db->rows(
			"SELECT post_id, meta_value FROM {wp.postmeta} WHERE meta_key = '_wp_attached_file' AND (" . Database::marks( $bases, 'CAST(meta_value AS BINARY) LIKE %s', ' OR ' ) . ')',
			array_map( array( $this->db, 'containing' ), $bases )
		);
		return array_map( 'intval', array_column( array_filter( $rows, static fn( array $row ): bool => in_array( self::base( $row['meta_value'] ), $bases, true ) ), 'post_id' ) );
	}

	/** What all the files of one upload have in common. */
	private static function base( string $path ): string {
		return (string) preg_replace( '/(?:-(?:scaled|rotated|e\d{13}|\d+x\d+))+$/D', '', Files::stem( $path ) );
	}

	/**
	 * @param list<string> $names
	 * @return list<int>|null Null if the index cannot tell: it knows only the extensions of pictures and PDFs.
	 */
	private function look_up( string $source, string $column, array $names ): ?array {
		$keys = $this->index->is_in_use ? array_filter( array_map( array( MentionIndex::class, 'keys_of_name' ), $names ) ) : array();
		if ( ! $keys || count( $keys ) < count( $names ) ) {
			return null;
		}
		$s    = Sources::get( $source );
		$keys = array_merge( array( 0 ), ...$keys );
		return $this->db->numbers( "SELECT DISTINCT $column FROM {mentions} JOIN {$s['table']} ON {$s['id']} = row_id WHERE source = %s AND name_key IN (" . Database::marks( $keys, '%d' ) . ')', $source, $keys );
	}

	/**
	 * @param list<string> $names
	 * @return list<int>
	 */
	private function search( string $source, array $names ): array {
		$s = Sources::get( $source );
		// Comparing bytes is faster than comparing by collation.
		$like  = "CAST({$s['text']} AS BINARY) LIKE %s";
		$tests = array();
		foreach ( $names as $name ) {
			if ( preg_match( '/^#(\d+)$/D', $name, $found ) ) {
				$tests[ $name ] = array( "($like AND {$s['text']} REGEXP %s)", array( "%$found[1]%", "(^|[^-0-9A-Za-z/.])$found[1]([^-0-9A-Za-z/.]|$)" ) );
				continue;
			}
			foreach ( $this->patterns( $name ) as $pattern ) {
				$tests[ $pattern ] = array( $like, array( $pattern ) );
			}
		}
		$any = implode( ' OR ', array_column( $tests, 0 ) );
		return $tests ? $this->db->numbers( "SELECT {$s['id']} FROM {$s['table']} WHERE {$s['where']} AND ($any)", array_merge( ...array_column( $tests, 1 ) ) ) : array();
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
