<?php

declare( strict_types = 1 );

namespace H2I;

use H2I\Boot\CoreParts;
use H2I\Boot\DocumentWiring;
use H2I\Boot\DuplicateWiring;
use H2I\Boot\JobParts;
use H2I\Boot\MakerParts;
use H2I\Boot\StudioWiring;
use H2I\Boot\TemplateWiring;
use H2I\Rest\Router;
use wpdb;

/** Starts the plugin. The classes in Boot/ build its parts and hand each what it needs; nothing else calls `new` on a service. */
final class Plugin {

	private wpdb $wpdb;

	public function __construct( wpdb $wpdb ) {
		$this->wpdb = $wpdb;
	}

	public function boot(): void {
		add_action( 'init', array( self::class, 'load_translations' ), 0, 0 );
		add_filter( 'rest_authentication_errors', array( Router::class, 'rename_nonce_error' ), 101 );

		$core   = new CoreParts( $this->wpdb );
		$makers = new MakerParts( $core );
		$jobs   = new JobParts( $core );

		StudioWiring::wire( $core, $makers, $jobs, DuplicateWiring::wire( $core, $jobs ) );
		TemplateWiring::wire( $core, $makers, $jobs );
		DocumentWiring::wire( $core, $makers, $jobs );
		Upkeep::register();
	}

	public static function load_translations(): void {
		load_plugin_textdomain( 'davix-h2i', false, dirname( plugin_basename( DAVIX_H2I_FILE ) ) . '/languages' );
	}
}
