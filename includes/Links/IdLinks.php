<?php

declare( strict_types = 1 );

namespace H2I\Links;

use H2I\Failure;
use H2I\Operations\Recipe;

/**
 * Finds the numbers in a stored value that surely are attachment ids, so that they can be changed. The same number
 * may be a form's id or a count, so this would rather find one too few.
 */
final class IdLinks {

	private const MEDIA_NAME = '/(?:^|_)(?:(?:image|img|photo|picture|thumb|thumbnail|logo|icon|media|attachment|poster|cover|banner|background|avatar)(?:_?ids?)?|gallery(?:_ids)?)$/D';
	private const LIST_NAME  = '/(?:^|_)(?:images|photos|pictures|attachments)$/D';
	private const OTHER_NAME = '/(?:^|_)(?:show|hide|enable|disable|use|has|is|per|max|min|num|number|count)_/';

	private const MEDIA_BLOCKS = array( 'image', 'gallery', 'cover', 'cover-image', 'file', 'media-text' );

	private const NUMBERS   = '\d++(?:[\\\\"\']*+,[\\\\"\'\s]*+\d++)*+(?![\w%.\/-])';
	private const IN_JSON   = '/"([\w-]++)\\\\*+"\s?:\s*+(\[?)[\s\\\\"]*+(' . self::NUMBERS . ')/';
	private const SHORTCODE = '/\[([a-z][\w-]*+)\s[^\[\]]*+\]/i';
	private const ATTRIBUTE = '/\s([\w-]++)=[\\\\"\'\s]*+(' . self::NUMBERS . ')/';

	/** How core's editors write an id in HTML. */
	private const IN_HTML = '/(?:\bwp-(?:image|att)-|\bid=\\\\*["\']attachment_|[?&;]attachment_id=)(\d++)\b/';

	/** A data attribute of an image tag that has core's class. */
	private const IN_TAG = '/<img\b(?=[^>]*\bwp-image-(\d+))[^>]*\sdata-id=\\\\*["\'](\1)\b/';

	private const LOOK_AROUND = 2000;

	/** @var list<int> */
	private array $ids;
	private LinkPattern $files;

	/**
	 * @param list<int>   $ids
	 * @param LinkPattern $files Their files. A plain `id` counts only beside a link to one.
	 */
	public function __construct( array $ids, LinkPattern $files ) {
		$this->ids   = $ids;
		$this->files = $files;
	}

	/**
	 * @param string                       $key     The row's meta key or option name, or ''.
	 * @param callable(int, Spot): int $replace
	 */
	public function map( string $value, string $key, callable $replace ): string {
		return SerializedText::edit(
			$value,
			function ( string $text, array $path ) use ( $value, $key, $replace ): string {
				$result = '';
				$end    = 0;
				foreach ( $this->find( $text, array_merge( array( $key ), $path ), $value ) as $offset => $id ) {
					$result .= substr( $text, $end, $offset - $end ) . $replace( $id, new Spot( $path, $text, $offset, strlen( (string) $id ) ) );
					$end     = $offset + strlen( (string) $id );
				}
				return $result . substr( $text, $end );
			},
			true
		);
	}

	/**
	 * @param non-empty-list<string> $path The keys that lead to the text.
	 * @return array<int, int> Ids by offset, in order.
	 */
	private function find( string $text, array $path, string $value ): array {
		if ( ! preg_match( '/(?<!\d)(?:' . implode( '|', $this->ids ) . ')(?!\d)/', $text ) ) {
			return array();
		}
		if ( preg_match( '/^[\d\s,\[\]"]+$/D', $text ) ) {
			$lists = $this->path_holds_ids( $path, ! ctype_digit( $text ), $value ) ? array( array( $text, 0 ) ) : array();
		} else {
			$lists = array_merge( array_column( self::matches( self::IN_HTML, $text ), 1 ), array_column( self::matches( self::IN_TAG, $text ), 2 ), $this->in_json( $text ), self::in_shortcodes( $text ) );
		}
		$found = array();
		foreach ( $lists as list( $list, $start ) ) {
			foreach ( array_column( self::matches( '/\d+/', $list ), 0 ) as list( $number, $offset ) ) {
				if ( in_array( $number, array_map( 'strval', $this->ids ), true ) ) {
					$found[ $start + $offset ] = (int) $number;
				}
			}
		}
		ksort( $found );
		return $found;
	}

	/** @param non-empty-list<string> $path */
	private function path_holds_ids( array $path, bool $is_list, string $value ): bool {
		$names = array_values( array_filter( $path, static fn( string $name ): bool => ! ctype_digit( $name ) ) );
		$name  = (string) array_pop( $names );
		if ( ! in_array( $name, array( 'id', 'ID', 'ids' ), true ) ) {
			return self::is_media_name( $name, $is_list || ctype_digit( end( $path ) ) );
		}
		$holder = (string) array_pop( $names );
		return self::is_media_name( $holder, true ) || ( Recipe::META === $path[0] && 'source' === $holder ) || ( '' !== $holder && $this->files->could_match( $value ) );
	}

	/** @return list<array{string, int}> */
	private function in_json( string $text ): array {
		$lists = array();
		foreach ( self::matches( self::IN_JSON, $text ) as list( $whole, $name, $bracket, $numbers ) ) {
			$holds_ids = in_array( $name[0], array( 'id', 'ID', 'ids' ), true )
				? array_intersect( wp_parse_id_list( str_replace( array( '\\', '"' ), '', $numbers[0] ) ), $this->ids ) && $this->is_media_object( $text, $whole[1] )
				: self::is_media_name( $name[0], '' !== $bracket[0] || ! ctype_digit( $numbers[0] ) );
			if ( $holds_ids ) {
				$lists[] = $numbers;
			}
		}
		return $lists;
	}

	/** Whether the JSON object around an offset has a media name, is a media block, or links to one of the files. */
	private function is_media_object( string $text, int $offset ): bool {
		$before = substr( $text, max( 0, $offset - self::LOOK_AROUND ), min( $offset, self::LOOK_AROUND ) );
		$after  = substr( $text, $offset, self::LOOK_AROUND );
		// Objects inside it are not its own.
		do {
			$before = (string) preg_replace( '/\{[^{}]*+\}/', '', $before, -1, $earlier );
			$after  = (string) preg_replace( '/\{[^{}]*+\}/', '', $after, -1, $later );
		} while ( $earlier || $later );
		$start = strrpos( $before, '{' );
		if ( false === $start ) {
			return false;
		}
		$lead = substr( $before, 0, $start );
		if ( $this->files->could_match( substr( $before, $start ) . strstr( "$after}", '}', true ) ) ) {
			return true;
		}
		if ( preg_match( '/<!-- wp:(\S+) $/D', $lead, $block ) ) {
			return in_array( $block[1], self::MEDIA_BLOCKS, true ) || $this->files->could_match( (string) preg_replace( '~<!-- /?wp:.*|/-->.*~s', '', $after ) );
		}
		return preg_match( '/"([\w-]+)\\\\*":\s*[\[,\s]*$/D', $lead, $holder ) && self::is_media_name( $holder[1], true );
	}

	/** @return list<array{string, int}> */
	private static function in_shortcodes( string $text ): array {
		$lists = array();
		foreach ( self::matches( self::SHORTCODE, $text ) as list( $shortcode, $tag ) ) {
			foreach ( self::matches( self::ATTRIBUTE, $shortcode[0] ) as list( , $name, $numbers ) ) {
				$is_gallery = 'gallery' === $tag[0] && in_array( strtolower( $name[0] ), array( 'ids', 'include', 'exclude' ), true );
				if ( $is_gallery || self::is_media_name( $name[0], ! ctype_digit( $numbers[0] ) ) ) {
					$lists[] = array( $numbers[0], $shortcode[1] + $numbers[1] );
				}
			}
		}
		return $lists;
	}

	/** @param bool $is_list A single number under a plural may be a count. */
	private static function is_media_name( string $name, bool $is_list ): bool {
		$words    = strtolower( (string) preg_replace( '/-|(?<=[a-z])(?=[A-Z])/', '_', $name ) );
		$is_media = ( preg_match( self::MEDIA_NAME, $words ) || ( $is_list && preg_match( self::LIST_NAME, $words ) ) ) && ! preg_match( self::OTHER_NAME, $words );

		/**
		 * Filters whether a meta key, option, attribute or array key holds attachment ids, which a merge then changes.
		 *
		 * @param bool   $is_media What its name suggests.
		 * @param string $name     The name.
		 */
		return (bool) apply_filters( 'davix_h2i_holds_attachment_ids', $is_media, $name );
	}

	/** @return list<array<array{string, int}>> */
	private static function matches( string $pattern, string $text ): array {
		if ( false === preg_match_all( $pattern, $text, $found, PREG_SET_ORDER | PREG_OFFSET_CAPTURE ) ) {
			throw new Failure( 'conflict', __( 'it is too long to search', 'davix-h2i' ) );
		}
		return $found;
	}
}
