<?php

declare( strict_types = 1 );

namespace H2I\Operations;

use H2I\Failure;
use H2I\Input;
use H2I\Links\Successor;
use H2I\Media\Attachment;
use H2I\Settings\Options;

/** Checked settings for an image operation: the chosen chips, and only those chips' fields. */
final class ImageSettings {

	/** @var list<string> */
	public array $chips;

	/** @var array<string, scalar> */
	public array $fields = array();

	/** Reads `chips` and `fields`. Unknown chips are dropped; ranges are left to the sidecar, which clamps and warns. */
	public function __construct( Input $input ) {
		$chips       = array_intersect_key( Chips::all(), array_flip( array_map( 'sanitize_key', $input->words( 'chips' ) ) ) );
		$this->chips = array_keys( $chips );
		$given       = self::with_aliases( $input->group( 'fields' ) );
		foreach ( array_merge( array(), ...array_column( $chips, 'fields' ) ) as $field ) {
			$value = $field->read( $given );
			if ( null !== $value ) {
				$this->fields[ $field->name ] = $value;
			}
		}
	}

	/** As the constructor, but there must be something to do, and a logo must be the user's to use. */
	public static function require( Input $input, Options $options ): self {
		$settings = new self( $input );
		if ( ! $settings->chips ) {
			/* translators: %s: a list of words. */
			throw Failure::invalid_field( 'chips', sprintf( __( 'one or more of %s', 'davix-h2i' ), implode( ', ', array_keys( Chips::all() ) ) ), $input->raw( 'chips' ) );
		}
		$settings->logo( $options );
		return $settings;
	}

	public function has( string $chip ): bool {
		return in_array( $chip, $this->chips, true );
	}

	public function logo( Options $options ): ?Attachment {
		return self::open_logo( (int) ( $this->fields['watermarkImage'] ?? 0 ), $options );
	}

	/** A logo from the site's settings is for everyone; any other must be the user's to edit. */
	public static function open_logo( int $id, Options $options ): ?Attachment {
		$chosen = array_map( static fn( string $option ): int => (int) ( $options->get( $option )['fields']['watermarkImage'] ?? 0 ), array( 'image_defaults', 'auto_optimize' ) );
		if ( ! $id ) {
			return null;
		}
		// A logo that was merged as a duplicate is its keeper now, in a preset and in the settings alike.
		$id = Successor::of( $id );
		return Attachment::open( $id, in_array( $id, array_map( array( Successor::class, 'of' ), array_filter( $chosen ) ), true ) );
	}

	public function without( string $chip ): self {
		return new self( new Input( array( 'chips' => array_diff( $this->chips, array( $chip ) ) ) + $this->to_array() ) );
	}

	/** Whether the only point of these settings is a smaller file. */
	public function is_meant_to_shrink(): bool {
		if ( $this->has( 'smart' ) ) {
			return ! array_diff( $this->chips, array( 'smart', 'format', 'resize' ) ) && 'fit' === ( $this->fields['resizeMode'] ?? 'fit' ) && empty( $this->fields['enlarge'] );
		}
		return array( 'format' ) === $this->chips && in_array( $this->fields['format'] ?? 'auto', array( 'webp', 'avif', 'auto' ), true );
	}

	/** @return array{chips: list<string>, fields: array<string, scalar>} */
	public function to_array(): array {
		return array(
			'chips'  => $this->chips,
			'fields' => $this->fields,
		);
	}

	/** Takes the sidecar's other spellings. */
	private static function with_aliases( Input $fields ): Input {
		$values = $fields->all();
		if ( $fields->boolean( 'keepMetadata' ) ) {
			$values['metadata'] = $fields->raw( 'metadata' ) ?? 'all';
		}
		if ( true === $fields->raw( 'sharpen' ) ) {
			$values['sharpen'] = 1;
		}
		if ( 'auto' === $fields->raw( 'quality' ) ) {
			unset( $values['quality'] );
		}
		return new Input( $values );
	}
}
