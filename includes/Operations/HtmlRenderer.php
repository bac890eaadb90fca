<?php

declare( strict_types = 1 );

namespace H2I\Operations;

use H2I\Media\Attachment;
use H2I\Sidecar\Client;

/** Renders a template with today's data. */
final class HtmlRenderer {

	private Client $client;

	public function __construct( Client $client ) {
		$this->client = $client;
	}

	/** @param string|null $picture The file behind `attachment.url`, if it is not the attachment's current one. */
	public function run( HtmlSettings $settings, ?Attachment $attachment, ?string $picture = null ): Rendition {
		$html   = RenderAssets::make_absolute( $settings->text( 'html' ) );
		$css    = RenderAssets::make_absolute( $settings->text( 'css' ) );
		$data   = Tokens::data( $attachment, (int) $settings->text( 'post_id' ) );
		$assets = new RenderAssets( "$html\n$css", $data, $attachment, $picture );

		$fields = self::output_fields( $settings->values ) + compact( 'html', 'data' ) + array_filter(
			array(
				'css'       => $css,
				'assetUrls' => $assets->urls(),
			)
		);
		$result = $this->client->post( 'h2i', $fields, $assets->uploads(), 'url' );
		return ( new Rendition( $this->client->collect( $result ), $result ) )->warn( $assets->warnings );
	}

	/**
	 * @param array<string, scalar> $values
	 * @return array<string, scalar>
	 */
	private static function output_fields( array $values ): array {
		$pick = static fn( string ...$names ): array => array_intersect_key( $values, array_flip( $names ) );
		if ( 'pdf' !== ( $values['format'] ?? '' ) ) {
			return array( 'action' => 'image' ) + $pick( 'width', 'height', 'format' );
		}
		$fields = array( 'action' => 'pdf' ) + $pick( 'width', 'height' );
		if ( 'fit' !== ( $values['pdfFormat'] ?? 'fit' ) ) {
			return $fields + $pick( 'pdfFormat', 'pdfLandscape' );
		}
		if ( ! isset( $values['width'], $values['height'] ) ) {
			return $fields + $pick( 'pdfLandscape' );
		}
		return $fields + array(
			'pdfWidth'  => $values['width'],
			'pdfHeight' => $values['height'],
			'pdfMargin' => 0,
		);
	}
}
