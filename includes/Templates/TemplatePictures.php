<?php

declare( strict_types = 1 );

namespace H2I\Templates;

use H2I\Failure;
use H2I\Links\Successor;
use H2I\Media\Access;
use H2I\Media\Attachment;
use H2I\Operations\RenderAssets;
use H2I\Storage\Database;

/** The pictures among a template's values. Each is a URL, an attachment's id, or the name of a file in the library. */
final class TemplatePictures {

	private Database $db;

	public function __construct( Database $db ) {
		$this->db = $db;
	}

	/**
	 * @param array<string, mixed>       $data
	 * @param list<array<string, mixed>> $variables
	 * @param callable(scalar): scalar   $change Gets each picture that is not empty.
	 * @return array<string, mixed>
	 */
	public static function each( array $data, array $variables, callable $change ): array {
		foreach ( $variables as $variable ) {
			$value = DataPaths::get( $data, $variable['name'] );
			if ( 'image' === $variable['type'] && is_scalar( $value ) && $value ) {
				$data = DataPaths::with( $data, $variable['name'], $change( $value ) );
			} elseif ( is_array( $value ) && ! empty( $variable['fields'] ) ) {
				$rows = array_map( static fn( $row ) => is_array( $row ) ? self::each( $row, $variable['fields'], $change ) : $row, $value );
				$data = DataPaths::with( $data, $variable['name'], $rows );
			}
		}
		return $data;
	}

	/**
	 * Turns the library's pictures into URLs, and adds their files to those that travel with the request.
	 *
	 * @param array<string, mixed> $data
	 * @return array<string, mixed>
	 */
	public function resolve( array $data, Template $template, RenderAssets $assets ): array {
		$own = array();
		self::each(
			$template->data,
			$template->variables,
			static function ( $picture ) use ( &$own ) {
				$own[] = (string) $picture;
				return $picture;
			}
		);
		return self::each( $data, $template->variables, fn( $picture ): string => $this->url( trim( (string) $picture ), in_array( (string) $picture, $own, true ) ? $template : null, $assets ) );
	}

	/** @param Template|null $template The template, if the picture is one of its own. */
	private function url( string $picture, ?Template $template, RenderAssets $assets ): string {
		if ( '' === $picture || preg_match( '#^(?:data:|https?://|/)#i', $picture ) ) {
			$url = substr( RenderAssets::make_absolute( " $picture" ), 1 );
			$assets->add_written_urls( $url, $template );
			return $url;
		}
		$id         = preg_match( '/^\d+$/D', $picture ) ? Successor::of( (int) $picture ) : $this->named( $picture );
		$attachment = Attachment::open( $id, $template && $template->shares( $id ) );
		$url        = (string) wp_get_attachment_url( $id );
		$assets->add( $url, $attachment->image_path() );
		return $url;
	}

	/** A spreadsheet names the file as it was on its author's computer, before WordPress tidied the name or scaled it. */
	private function named( string $name ): int {
		$file  = sanitize_file_name( wp_basename( str_replace( '\\', '/', $name ) ) );
		$names = array_map( static fn( string $ending ): string => (string) preg_replace( '/\.\w+$/', "$ending$0", $file ), array( '', '-scaled', '-rotated' ) );
		$ids   = $this->db->numbers( "SELECT post_id FROM {wp.postmeta} WHERE meta_key = '_wp_attached_file' AND SUBSTRING_INDEX(meta_value, '/', -1) IN (%s, %s, %s) LIMIT 20", $names );
		$ids   = array_values( array_filter( $ids, static fn( int $id ): bool => Access::can( 'edit_post', $id ) ) );
		if ( 1 === count( $ids ) ) {
			return $ids[0];
		}
		throw new Failure(
			'invalid_request',
			$ids
				/* translators: 1: a file's name, 2: a list of ids. */
				? sprintf( __( 'Several pictures in the library are named "%1$s". Give the id of one: %2$s.', 'davix-h2i' ), $name, implode( ', ', $ids ) )
				/* translators: %s: a file's name. */
				: sprintf( __( 'The library has no picture named "%s" that you may use. Upload it, or give its URL.', 'davix-h2i' ), mb_substr( $name, 0, 80 ) )
		);
	}
}
