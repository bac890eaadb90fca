<?php

declare( strict_types = 1 );

namespace H2I;

use H2I\Admin\LogViewer;
use H2I\Admin\MediaScreens;
use H2I\Admin\ModalConfig;
use H2I\Admin\PluginRow;
use H2I\Admin\SettingsPage;
use H2I\Admin\SiteHealth;
use H2I\Analysis\Analyzer;
use H2I\Analysis\Reports;
use H2I\Changes\Backups;
use H2I\Changes\Creator;
use H2I\Changes\FileOwners;
use H2I\Changes\Finisher;
use H2I\Changes\Journal;
use H2I\Changes\Planner;
use H2I\Changes\Records;
use H2I\Changes\Replacer;
use H2I\Changes\Rollback;
use H2I\Links\Finder;
use H2I\Links\FormerFiles;
use H2I\Links\LinkUpdater;
use H2I\Links\Sources;
use H2I\Media\FreshUrls;
use H2I\Media\SignedFiles;
use H2I\Media\SubSizes;
use H2I\Operations\HtmlRenderer;
use H2I\Operations\ImageTransformer;
use H2I\Operations\Publisher;
use H2I\Operations\Workshop;
use H2I\Rest\AttachmentsController;
use H2I\Rest\DiagnosticsController;
use H2I\Rest\HtmlController;
use H2I\Rest\ImageController;
use H2I\Rest\Router;
use H2I\Rest\ToolsController;
use H2I\Settings\Options;
use H2I\Settings\Sanitizer;
use H2I\Sidecar\Client;
use H2I\Sidecar\ConnectionTest;
use H2I\Sidecar\Transport;
use H2I\Storage\Database;
use H2I\Storage\Locks;
use H2I\Storage\PrivateFolder;
use H2I\Storage\Schema;
use wpdb;

/** Builds the plugin's parts and hands each what it needs. Nothing else calls `new` on a service. */
final class Plugin {

	private wpdb $wpdb;

	public function __construct( wpdb $wpdb ) {
		$this->wpdb = $wpdb;
	}

	public function boot(): void {
		$db      = new Database( $this->wpdb );
		$locks   = new Locks( $db );
		$schema  = new Schema( $db, $locks );
		$folder  = new PrivateFolder();
		$options = new Options();
		$log     = new Log( $options, $folder );

		$client     = new Client( new Transport( $options, $log ), $folder );
		$connection = new ConnectionTest( $client );

		$journal  = new Journal( $db );
		$backups  = new Backups( $folder, $journal );
		$sources  = new Sources( $db );
		$finder   = new Finder( $db );
		$former   = new FormerFiles( $db );
		$owners   = new FileOwners( $finder );
		$records  = new Records( $db );
		$planner  = new Planner( $owners, $former );
		$finisher = new Finisher( $db, $locks, $journal, $records, new Rollback( $journal, $backups, $records, $owners ), new LinkUpdater( $db, $finder, $sources, $journal ), $former, $log );
		$replacer = new Replacer( $locks, $planner, $journal, $backups, $records, $finisher );

		$signed    = new SignedFiles( $folder, $backups );
		$sizes     = new SubSizes( $client );
		$images    = new ImageTransformer( $client );
		$html      = new HtmlRenderer( $client );
		$publisher = new Publisher( $sizes, $replacer, new Creator( $db, $locks, $planner, $journal, $records, $finisher ) );
		$workshop  = new Workshop( $images, $html, $publisher, $signed );
		$analyzer  = new Analyzer( $client );
		$reports   = new Reports( $folder );

		$schema->register();
		$log->register();
		$former->register();
		$finisher->register();
		$owners->spare_shared_files();
		$records->keep_type_truthful();
		SiteHealth::register( $connection );
		add_action( 'init', array( self::class, 'load_translations' ), 0, 0 );

		add_filter( 'rest_authentication_errors', array( Router::class, 'rename_nonce_error' ), 101 );
		add_action(
			'rest_api_init',
			static function () use ( $log, $options, $workshop, $analyzer, $reports, $connection ): void {
				$router = new Router( $log );
				( new ImageController( $workshop, $options ) )->register( $router );
				( new HtmlController( $workshop, $options ) )->register( $router );
				( new ToolsController( $analyzer, $reports ) )->register( $router );
				( new AttachmentsController() )->register( $router );
				( new DiagnosticsController( $connection, $log ) )->register( $router );
			}
		);

		if ( is_admin() ) {
			$signed->register();
			$reports->register();
			FreshUrls::register();
			PluginRow::register();
			( new MediaScreens( new ModalConfig( $options ) ) )->register();
			( new SettingsPage( $options, new Sanitizer( $options ), $backups ) )->register();
			( new LogViewer( $log ) )->register();
		}
	}

	public static function load_translations(): void {
		load_plugin_textdomain( 'davix-h2i', false, dirname( plugin_basename( DAVIX_H2I_FILE ) ) . '/languages' );
	}
}
