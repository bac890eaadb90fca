<?php

declare( strict_types = 1 );

namespace H2I\Operations;

use H2I\Failure;
use H2I\Input;
use H2I\Settings\Field;
use H2I\Settings\Options;

/** Checked settings for a render. Only what was given is kept, so the sidecar's defaults apply to the rest. */
final class HtmlSettings {

	/** @var array<string, scalar> */
	public array $values = array();

	public function __construct( Input $input ) {
		foreach ( self::fields() as $field ) {
			$value = $field->read( $input );
			if ( null !== $value ) {
				$this->values[ $field->name ] = $value;
			}
		}
	}

	/** As the constructor, but there must be HTML, within the owner's limit. */
	public static function require( Input $input, Options $options ): self {
		$settings = new self( $input );
		if ( '' === trim( $settings->text( 'html' ) ) ) {
			throw new Failure( 'invalid_request', __( 'There is no HTML to render: "html" is empty.', 'davix-h2i' ), array( 'field' => 'html' ) );
		}
		$settings->check_size( $options );
		return $settings;
	}

	public function check_size( Options $options ): void {
		$bytes = strlen( $this->text( 'html' ) ) + strlen( $this->text( 'css' ) );
		$limit = (int) $options->get( 'h2i_max_payload_kb' );
		if ( $limit > 0 && $bytes > $limit * KB_IN_BYTES ) {
			/* translators: 1: a size, 2: the limit. */
			throw new Failure( 'payload_too_large', sprintf( __( 'The HTML and CSS are %1$d KB together, and the limit is %2$d KB.', 'davix-h2i' ), ceil( $bytes / KB_IN_BYTES ), $limit ) );
		}
	}

	/** @return array<string, Field> */
	public static function fields(): array {
		$fields = array(
			new Field( 'html', __( 'HTML', 'davix-h2i' ), 'html' ),
			new Field( 'css', __( 'CSS', 'davix-h2i' ), 'css' ),
			Field::integer( 'width', __( 'Width (px)', 'davix-h2i' ), 1, 5000 ),
			Field::integer( 'height', __( 'Height (px)', 'davix-h2i' ), 1, 8000 ),
			Field::select(
				'format',
				__( 'Format', 'davix-h2i' ),
				array(
					'png'  => 'PNG',
					'jpeg' => 'JPEG',
					'webp' => 'WebP',
					'avif' => 'AVIF',
					'pdf'  => 'PDF',
				)
			),
			Field::select(
				'pdfFormat',
				__( 'Page size', 'davix-h2i' ),
				array(
					'fit'    => __( 'Same as width and height', 'davix-h2i' ),
					'a4'     => 'A4',
					'letter' => __( 'Letter', 'davix-h2i' ),
				)
			),
			new Field( 'pdfLandscape', __( 'Landscape', 'davix-h2i' ), 'boolean' ),
			new Field( 'post_id', __( 'Post', 'davix-h2i' ), 'integer' ),
		);
		return array_column( $fields, null, 'name' );
	}

	public function text( string $name ): string {
		return (string) ( $this->values[ $name ] ?? '' );
	}
}
