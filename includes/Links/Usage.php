<?php

declare( strict_types = 1 );

namespace H2I\Links;

use Generator;
use H2I\Changes\Snapshot;
use H2I\Storage\Database;

/** Finds where an attachment is used: by any URL that it has or had, and by its id. */
final class Usage {

	private Database $db;
	private Finder $finder;
	private Sources $sources;
	private FormerFiles $former;

	public function __construct( Database $db, Finder $finder, Sources $sources, FormerFiles $former ) {
		$this->db      = $db;
		$this->finder  = $finder;
		$this->sources = $sources;
		$this->former  = $former;
	}

	/** @return list<array<string, mixed>> Each with `how`: link, gallery, featured, logo or icon. */
	public function of( int $id ): array {
		$places = array();
		foreach ( array( $this->by_link( $id ), $this->by_gallery( $id ), $this->by_id( $id ) ) as $found ) {
			foreach ( $found as $how => $place ) {
				$places[ "$how $place->type $place->id $place->key" ] = $place->describe() + compact( 'how' );
				// Describing a post caches all of it.
				wp_cache_delete( $place->id, 'posts' );
			}
		}
		return array_values( $places );
	}

	/** @return Generator<string, Place> */
	private function by_link( int $id ): Generator {
		$state   = Snapshot::of( $id );
		$paths   = array_values( array_unique( array_merge( array_map( array( $state, 'relative' ), $state->names() ), $this->former->paths( $id ) ) ) );
		$pattern = new LinkPattern( $paths, SiteAddresses::of( $id ) );
		foreach ( Sources::with_links() as $source ) {
			foreach ( $this->finder->rows_naming( $source, array_map( 'wp_basename', $paths ) ) as $row_id ) {
				$row = $this->sources->read( $source, $row_id );
				if ( $row && ! ( 'post_meta' === $source && $row['object'] === $id ) && null !== $pattern->first( $row['text'] ) ) {
					yield 'link' => Place::of_row( $row );
				}
			}
		}
	}

	/** @return Generator<string, Place> */
	private function by_gallery( int $id ): Generator {
		foreach ( $this->finder->rows_naming( 'content', array( MentionIndex::GALLERY ) ) as $row_id ) {
			$row = $this->sources->read( 'content', $row_id );
			if ( $row && preg_match( "/\\[gallery\\b[^\\]]*\\b(?:ids|include)=[\"']?(?:[\\d\\s]*,)*\\s*$id(?!\\d)/", $row['text'] ) ) {
				yield 'gallery' => Place::of_row( $row );
			}
		}
	}

	/** @return Generator<string, Place> */
	private function by_id( int $id ): Generator {
		$posts = "SELECT post_id, meta_key FROM {wp.postmeta} JOIN {wp.posts} ON ID = post_id WHERE post_type <> 'revision' AND meta_key IN ('_thumbnail_id', '_product_image_gallery') AND FIND_IN_SET(%s, meta_value)";
		foreach ( $this->db->rows( $posts, $id ) as $row ) {
			yield ( '_thumbnail_id' === $row['meta_key'] ? 'featured' : 'gallery' ) => new Place( 'post', (int) $row['post_id'], '' );
		}
		foreach ( $this->db->numbers( "SELECT term_id FROM {wp.termmeta} WHERE meta_key = 'thumbnail_id' AND meta_value = %s", $id ) as $term_id ) {
			yield 'featured' => new Place( 'term', $term_id, '' );
		}
		if ( (int) get_theme_mod( 'custom_logo' ) === $id ) {
			yield 'logo' => new Place( 'option', 0, 'site_logo' );
		}
		if ( (int) get_option( 'site_icon' ) === $id ) {
			yield 'icon' => new Place( 'option', 0, 'site_icon' );
		}
	}
}
