<?php

declare( strict_types = 1 );

namespace H2I\Links;

/**
 * Rewrites one stored value, and notes each fragment before and after.
 *
 * A restore goes back through several changes. At each, a fragment that the change wrote becomes exactly what it
 * replaced; one that was added or edited since is moved like any other. So the rest of the value keeps its edits.
 *
 * @phpstan-type Edits list<array{string, string}>
 */
final class Rewrite {

	/** @var Edits */
	public array $edits = array();

	/** Whether the value links to a file of the same path on another host. */
	public bool $has_foreign_link = false;

	/** @var non-empty-list<array{move: Move, edits: Edits}> */
	private array $steps;

	private int $only_id;

	/**
	 * @param non-empty-list<array{move: Move, edits: Edits}> $steps
	 * @param int                                             $only_id If not 0, only tags that name this attachment change.
	 */
	public function __construct( array $steps, int $only_id ) {
		$this->steps   = $steps;
		$this->only_id = $only_id;
	}

	public function run( string $value ): string {
		return SerializedText::edit( $value, fn( string $text ): string => $this->text( $text ) );
	}

	private function text( string $text ): string {
		$pattern = $this->steps[0]['move']->pattern;
		if ( ! $pattern->could_match( $text ) ) {
			return $text;
		}
		$pieces = preg_split( ImageTag::PATTERN, $text, -1, PREG_SPLIT_DELIM_CAPTURE );
		$result = '';
		foreach ( false === $pieces ? array( $text ) : $pieces as $index => $piece ) {
			if ( null === $pattern->first( $piece ) ) {
				$this->has_foreign_link = $this->has_foreign_link || $pattern->could_match( $piece );
				$result                .= $piece;
			} elseif ( 1 === $index % 2 ) {
				$result .= ! $this->only_id || preg_match( "/\\bwp-image-{$this->only_id}\\b/", $piece ) ? $this->fragment( $piece ) : $piece;
			} else {
				$result .= $this->only_id ? $piece : $pattern->replace( $piece, fn( string $link ): string => $this->fragment( $link ) );
			}
		}
		return $result;
	}

	private function fragment( string $original ): string {
		$fragment = $original;
		foreach ( $this->steps as $index => $step ) {
			$known = array_search( $fragment, array_column( $step['edits'], 1 ), true );
			// Each note is used once, so that links which became alike go back in their order.
			$fragment = false === $known ? $step['move']->apply( $fragment ) : array_splice( $this->steps[ $index ]['edits'], $known, 1 )[0][0];
		}
		$this->edits[] = array( $original, $fragment );
		return $fragment;
	}
}
