<?php

declare( strict_types = 1 );

namespace H2I\Links;

use H2I\Failure;

/** Edits the strings inside PHP-serialized data without unserializing it, so no class that it names is ever loaded. */
final class SerializedText {

	/** Everything that is not a string: scalars, references, and the opening or closing of an array or object. */
	private const OTHER = '/\G(?:N;|[bidrR]:[^;]*;|a:\d+:\{|O:\d+:"[^"]*":\d+:\{|E:\d+:"[^"]*";|\})/';

	/**
	 * Applies an edit to plain text, or to each string of serialized data at any depth.
	 *
	 * @param callable(string): string $edit
	 */
	public static function edit( string $text, callable $edit ): string {
		if ( ! is_serialized( $text ) ) {
			$edited = $edit( $text );
			if ( $edited !== $text && preg_match( '/[{;]s:\d+:\\\\*"/', $text ) ) {
				throw new Failure( 'conflict', __( 'the link is in serialized data inside other text', 'davix-h2i' ) );
			}
			return $edited;
		}

		$result = '';
		$length = strlen( rtrim( $text ) );
		for ( $at = 0; $at < $length; ) {
			if ( preg_match( self::OTHER, $text, $found, 0, $at ) ) {
				$result .= $found[0];
				$at     += strlen( $found[0] );
			} elseif ( preg_match( '/\Gs:(\d{1,10}):"/', $text, $found, 0, $at ) && '";' === substr( $text, $at + strlen( $found[0] ) + (int) $found[1], 2 ) ) {
				$string  = self::edit( substr( $text, $at + strlen( $found[0] ), (int) $found[1] ), $edit );
				$result .= 's:' . strlen( $string ) . ':"' . $string . '";';
				$at     += strlen( $found[0] ) + (int) $found[1] + 2;
			} else {
				// Damaged, or a class's own format. That matters only if there is a link in what is left.
				$rest = substr( $text, $at );
				if ( $edit( $rest ) !== $rest ) {
					throw new Failure( 'conflict', __( 'its serialized data is damaged or in a format of its own', 'davix-h2i' ) );
				}
				break;
			}
		}
		return $result . substr( $text, $at );
	}
}
