<?php

declare( strict_types = 1 );

namespace H2I\Operations;

use H2I\Changes\Backups;
use H2I\Changes\Snapshot;
use H2I\Media\Attachment;
use H2I\Media\SignedFiles;
use H2I\Storage\Files;

/** Previews and generates. The modal, jobs, uploads and WP-CLI all come through here. */
final class Workshop {

	private ImageTransformer $images;
	private HtmlRenderer $html;
	private Publisher $publisher;
	private SignedFiles $signed;

	public function __construct( ImageTransformer $images, HtmlRenderer $html, Publisher $publisher, SignedFiles $signed ) {
		$this->images    = $images;
		$this->html      = $html;
		$this->publisher = $publisher;
		$this->signed    = $signed;
	}

	/** @return array<string, mixed> */
	public function preview_image( Attachment $source, ImageSettings $settings ): array {
		return $this->preview( $source, $this->transform( $source, $settings ) );
	}

	/** @return array<string, mixed> */
	public function preview_html( ?Attachment $source, HtmlSettings $settings ): array {
		return $this->preview( $source, $this->html->run( $settings, $source ) );
	}

	/** @return array<string, mixed> */
	public function generate_image( int $id, ImageSettings $settings, Output $output ): array {
		return $this->publisher->publish(
			$id,
			$output,
			'image',
			function ( Attachment $source ) use ( $settings, $output ): array {
				$rendition = $this->transform( $source, $settings );
				$step      = array(
					'type'     => 'image',
					'settings' => $settings->to_array(),
				);
				// Replacing a result adds a step to its recipe, so that a re-render starts from the very first source.
				$earlier = $output->replaces ? Recipe::current( Snapshot::of( $source->id ) ) : null;
				return array( $rendition, $earlier ? new Recipe( $earlier->source, array_merge( $earlier->steps, array( $step ) ) ) : self::recipe( $source, $output, $step ) );
			}
		);
	}

	/**
	 * @param int $id 0 makes an attachment from none.
	 * @return array<string, mixed>
	 */
	public function generate_html( int $id, HtmlSettings $settings, Output $output ): array {
		$step = array(
			'type'     => 'h2i',
			'settings' => $settings->values,
		);
		if ( ! $id ) {
			return $this->publisher->publish_new( $this->html->run( $settings, null ), new Recipe( null, array( $step ) ), $output );
		}
		return $this->publisher->publish(
			$id,
			$output,
			'h2i',
			fn( Attachment $source ): array => array( $this->html->run( $settings, $source ), self::recipe( $source, $output, $step ) )
		);
	}

	public function transform( Attachment $source, ImageSettings $settings ): Rendition {
		$rendition = $this->images->run( $source->image_path(), $source->filename(), $settings );
		$earlier   = $settings->has( 'watermark' ) ? Recipe::current( Snapshot::of( $source->id ) ) : null;
		if ( $earlier && null !== $earlier->step_with( 'watermark' ) ) {
			$rendition->warn( array( __( 'This picture already has a watermark. To change that one instead of adding another, re-render it.', 'davix-h2i' ) ) );
		}
		return $rendition;
	}

	/** @param array{type: string, settings: array<string, mixed>} $step */
	private static function recipe( Attachment $source, Output $output, array $step ): Recipe {
		$path = (string) get_attached_file( $source->id );
		return new Recipe(
			array(
				'id'   => $output->replaces ? 0 : $source->id,
				'blob' => Backups::blob( (string) Files::hash( $path ), $path ),
			),
			array( $step )
		);
	}

	/** @return array<string, mixed> */
	private function preview( ?Attachment $source, Rendition $rendition ): array {
		return array(
			'id'             => $source->id ?? 0,
			'url'            => $this->signed->preview_url( $rendition->file ),
			'original_bytes' => $source ? $source->bytes() : null,
		) + $rendition->describe();
	}
}
