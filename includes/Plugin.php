<?php

declare( strict_types = 1 );

namespace H2I;

use H2I\Admin\DuplicatesPage;
use H2I\Admin\JobsPage;
use H2I\Admin\LogViewer;
use H2I\Admin\MediaScreens;
use H2I\Admin\ModalConfig;
use H2I\Admin\PluginRow;
use H2I\Admin\SettingsPage;
use H2I\Admin\SetupNotice;
use H2I\Admin\SiteHealth;
use H2I\Analysis\Analyzer;
use H2I\Analysis\Reports;
use H2I\Cards\CardRequests;
use H2I\Cards\Cards;
use H2I\Cards\CardScreens;
use H2I\Cards\CardTask;
use H2I\Cards\CardWatcher;
use H2I\Cards\OpenGraph;
use H2I\Changes\Backups;
use H2I\Changes\Creator;
use H2I\Changes\FileOwners;
use H2I\Changes\Finisher;
use H2I\Changes\History;
use H2I\Changes\Journal;
use H2I\Changes\Planner;
use H2I\Changes\Records;
use H2I\Changes\Replacer;
use H2I\Changes\Restorer;
use H2I\Changes\Retention;
use H2I\Changes\Rollback;
use H2I\Cli\AttachmentCommands;
use H2I\Cli\BulkCommands;
use H2I\Cli\Console;
use H2I\Cli\DocumentCommands;
use H2I\Cli\DuplicateCommands;
use H2I\Cli\JobCommands;
use H2I\Cli\MergeCommands;
use H2I\Cli\RenderCommands;
use H2I\Cli\TemplateCommands;
use H2I\Cli\TextCommands;
use H2I\Documents\DocumentTransformer;
use H2I\Documents\DocumentWorkshop;
use H2I\Documents\PdfClient;
use H2I\Documents\PdfTask;
use H2I\Documents\SplitTask;
use H2I\Duplicates\Dismissals;
use H2I\Duplicates\Duplicates;
use H2I\Duplicates\Fingerprints;
use H2I\Duplicates\Indexer;
use H2I\Duplicates\IndexTask;
use H2I\Duplicates\IndexUpdater;
use H2I\Duplicates\Likenesses;
use H2I\Duplicates\Matcher;
use H2I\Duplicates\Merging\CopyMerger;
use H2I\Duplicates\Merging\CopyMerges;
use H2I\Duplicates\Merging\MergeSteps;
use H2I\Duplicates\Merging\PastMerges;
use H2I\Duplicates\Merging\SetAside;
use H2I\Duplicates\Merging\StandIns;
use H2I\Duplicates\Merging\UseMover;
use H2I\Duplicates\Pairs;
use H2I\Jobs\AutoOptimize;
use H2I\Jobs\Background;
use H2I\Jobs\Backlog;
use H2I\Jobs\Conclusion;
use H2I\Jobs\DryRun;
use H2I\Jobs\ItemRunner;
use H2I\Jobs\Jobs;
use H2I\Jobs\JobStore;
use H2I\Jobs\Progress;
use H2I\Jobs\Queue;
use H2I\Jobs\Runner;
use H2I\Jobs\Targets;
use H2I\Jobs\Tasks;
use H2I\Jobs\Tasks\HtmlTask;
use H2I\Jobs\Tasks\ImageTask;
use H2I\Jobs\Tasks\RerenderTask;
use H2I\Jobs\Tasks\SizesTask;
use H2I\Jobs\Tasks\UndoTask;
use H2I\Links\Finder;
use H2I\Links\FormerFiles;
use H2I\Links\LinkUpdater;
use H2I\Links\MentionIndex;
use H2I\Links\MentionWatcher;
use H2I\Links\Sources;
use H2I\Links\Usage;
use H2I\Media\FreshUrls;
use H2I\Media\SignedFiles;
use H2I\Media\SubSizes;
use H2I\Merge\MergeFiles;
use H2I\Merge\MergePage;
use H2I\Merge\MergePlanner;
use H2I\Merge\MergeRows;
use H2I\Merge\MergeTask;
use H2I\Operations\HtmlRenderer;
use H2I\Operations\HtmlRequests;
use H2I\Operations\ImageTransformer;
use H2I\Operations\Presets;
use H2I\Operations\Publisher;
use H2I\Operations\Regenerator;
use H2I\Operations\Rerenderer;
use H2I\Operations\Workshop;
use H2I\Rest\AttachmentsController;
use H2I\Rest\CardsController;
use H2I\Rest\DiagnosticsController;
use H2I\Rest\DuplicatesController;
use H2I\Rest\HtmlController;
use H2I\Rest\ImageController;
use H2I\Rest\JobsController;
use H2I\Rest\MergeController;
use H2I\Rest\PdfController;
use H2I\Rest\PresetsController;
use H2I\Rest\Router;
use H2I\Rest\TemplatesController;
use H2I\Rest\TextController;
use H2I\Rest\ToolsController;
use H2I\Search\ContentSearch;
use H2I\Search\MatchDisplay;
use H2I\Search\MediaSearch;
use H2I\Search\TextReader;
use H2I\Search\TextStore;
use H2I\Search\TextTask;
use H2I\Search\TextWatcher;
use H2I\Settings\Options;
use H2I\Settings\Sanitizer;
use H2I\Sidecar\Client;
use H2I\Sidecar\ConnectionTest;
use H2I\Sidecar\Transport;
use H2I\Storage\Database;
use H2I\Storage\Locks;
use H2I\Storage\PrivateFolder;
use H2I\Storage\Schema;
use H2I\Templates\Brand;
use H2I\Templates\BuiltInDesigns;
use H2I\Templates\TemplateEditor;
use H2I\Templates\TemplatePictures;
use H2I\Templates\Templates;
use H2I\Templates\TemplateStore;
use H2I\Templates\TemplateThumbnails;
use H2I\Templates\TemplateUses;
use WP_CLI;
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
		$index    = new MentionIndex( $db, $locks );
		$finder   = new Finder( $db, $index );
		$former   = new FormerFiles( $db );
		$owners   = new FileOwners( $finder );
		$records  = new Records( $db );
		$planner  = new Planner( $owners, $former, $folder );
		$finisher = new Finisher( $db, $locks, $journal, $records, new Rollback( $journal, $backups, $records, $owners ), new LinkUpdater( $db, $finder, $sources, $journal ), $former, $log );
		$replacer = new Replacer( $locks, $planner, $journal, $backups, $records, $finisher );

		$brand          = new Brand( $options );
		$template_store = new TemplateStore( $db );
		$templates      = new Templates( new BuiltInDesigns( $client ), $template_store, $client );

		$signed    = new SignedFiles( $folder, $backups );
		$sizes     = new SubSizes( $client );
		$images    = new ImageTransformer( $client, $options );
		$html      = new HtmlRenderer( $client, $templates, new TemplatePictures( $db ), $brand );
		$publisher = new Publisher( $sizes, $replacer, new Creator( $db, $locks, $planner, $journal, $records, $finisher ) );
		$workshop  = new Workshop( $images, $html, $publisher, $signed );
		$analyzer  = new Analyzer( $client );
		$reports   = new Reports( $folder );
		$presets   = new Presets( $db, $options );
		$requests  = new HtmlRequests( $templates, $presets, $options );

		$history   = new History( $journal, $backups, $signed );
		$restorer  = new Restorer( $journal, $backups, $replacer );
		$usage     = new Usage( $finder, $sources, $former );
		$retention = new Retention( $options, $locks, $journal, $backups, $former );

		$pdf       = new PdfClient( $client );
		$documents = new DocumentTransformer( $client, $pdf, $options );
		$bindery   = new DocumentWorkshop( $documents, $pdf, $publisher, $signed, $options );
		$texts     = new TextStore( $db );
		$contents  = new ContentSearch( $db, $texts );
		$search    = new MediaSearch( $db, $contents, $log );

		$prints     = new Fingerprints( $db );
		$pairs      = new Pairs( $db );
		$dismissals = new Dismissals( $db );
		$indexer    = new Indexer( $prints, $client );
		$matcher    = new Matcher( $locks, $prints, $pairs, $client, $folder );
		$updater    = new IndexUpdater( $prints, $indexer, $matcher, $log );
		$duplicates = new Duplicates( $prints, $updater, new Likenesses( $db, $pairs, $dismissals ), $dismissals );
		$merges     = new CopyMerges( $db );
		$uses       = new UseMover( $db, $finder, $sources );
		$steps      = new MergeSteps( $locks, $merges, $uses, new SetAside( $db, $folder, $former, $records ), $log );
		$merger     = new CopyMerger( $merges, $steps, $uses, $owners, $finisher );
		$past       = new PastMerges( $merges, $steps, $options );

		$tasks    = new Tasks();
		$store    = new JobStore( $db );
		$queue    = new Queue( $db );
		$targets  = new Targets( $db );
		$jobs     = new Jobs( $store, $queue, $tasks, $targets, $locks );
		$items    = new ItemRunner( $store, $queue, $locks, $journal, $finisher, $connection, $log );
		$runner   = new Runner( $store, $queue, $tasks, $items, new Conclusion( $store, $queue, $locks, $connection, $log ), $locks, $index, $connection );
		$backlog  = new Backlog( $jobs, $log );
		$dry_run  = new DryRun( $tasks, $targets );
		$progress = new Progress( $jobs, $queue, $tasks );

		$rerenderer      = new Rerenderer( $images, $html, $publisher, $backups, $journal, $documents );
		$template_uses   = new TemplateUses( $db );
		$template_editor = new TemplateEditor( $templates, $template_store, $template_uses, $locks, $options );
		$thumbnails      = new TemplateThumbnails( $html, $brand, $folder );
		$cards           = new Cards( $html, $publisher, $rerenderer, $usage, $locks );
		$card_requests   = new CardRequests( $requests, $templates, $options );
		$data_merge      = new MergeTask( $requests, $templates, new MergePlanner( $client, $templates, $brand ), new MergeRows( $db ), new MergeFiles( $client, $folder ), $workshop, $html );

		$tasks->add( 'image', new ImageTask( $workshop, $presets, $options ) );
		$tasks->add( 'h2i', new HtmlTask( $workshop, $html, $requests, $options ) );
		$tasks->add( 'rerender', new RerenderTask( $rerenderer, $requests ) );
		$tasks->add( 'sizes', new SizesTask( new Regenerator( $sizes, $replacer ) ) );
		$tasks->add( CardTask::TYPE, new CardTask( $cards, $card_requests ) );
		$tasks->add( MergeTask::TYPE, $data_merge );
		$tasks->add( 'pdf', new PdfTask( $bindery, $options ) );
		$tasks->add( 'split', new SplitTask( $bindery, $targets ) );
		$tasks->add( 'text', new TextTask( new TextReader( $pdf, $texts ), $texts, $options ) );
		$tasks->add( 'index', new IndexTask( $targets, $prints, $indexer, $updater, $matcher ) );
		$tasks->add( Tasks::UNDO, new UndoTask( $tasks, $store, $queue, $locks, $journal, $finisher, $restorer, $replacer, $usage ) );

		$schema->register();
		$retention->register();
		$items->register();
		$backlog->register();
		$search->register();
		$updater->register();
		( new StandIns( $db, $merges ) )->register();
		( new MatchDisplay( $search, $contents ) )->register();
		( new TextWatcher( $texts, $options, $backlog ) )->register();
		( new MentionWatcher( $index ) )->register();
		( new Background( $store, $runner ) )->register();
		( new AutoOptimize( $options, $backlog, $records ) )->register();
		( new CardWatcher( $cards, $jobs, $log ) )->register();
		( new OpenGraph() )->register();
		$chores = array(
			array( $finisher, 'settle_all' ),
			array( $retention, 'remove_expired' ),
			array( $signed, 'remove_expired' ),
			array( $reports, 'remove_expired' ),
			array( $thumbnails, 'remove_expired' ),
			array( $data_merge, 'remove_expired' ),
			array( $folder, 'remove_abandoned_temp_files' ),
			array( $index, 'remove_if_idle' ),
			array( $texts, 'remove_orphans' ),
			array( $steps, 'settle_all' ),
			array( $past, 'remove_expired' ),
			array( $prints, 'remove_unneeded' ),
			array( $updater, 'work_in_background' ),
			array( Background::class, 'wake' ),
		);
		( new Upkeep( $chores ) )->register();
		$log->register();
		$former->register();
		$finisher->register();
		$owners->spare_shared_files();
		$records->keep_type_truthful();
		SiteHealth::register( $connection );
		add_action( 'init', array( self::class, 'load_translations' ), 0, 0 );

		add_filter( 'rest_authentication_errors', array( Router::class, 'rename_nonce_error' ), 101 );
		$controllers = static fn(): array => array(
			new ImageController( $workshop, $presets, $options ),
			new HtmlController( $workshop, $requests, $options ),
			new PdfController( $bindery ),
			new TextController( $texts ),
			new ToolsController( $analyzer, $reports ),
			new AttachmentsController( $history, $restorer, $usage, $finisher, $past ),
			new DuplicatesController( $duplicates, $merger, $past ),
			new PresetsController( $presets ),
			new TemplatesController( $templates, $template_editor, $thumbnails, $template_uses, $jobs, $progress, $options ),
			new CardsController( $cards, $card_requests, $workshop ),
			new MergeController( $data_merge, $jobs, $progress ),
			new JobsController( $jobs, $runner, $dry_run, $progress ),
			new DiagnosticsController( $connection, $log ),
		);
		add_action(
			'rest_api_init',
			static function () use ( $controllers, $log ): void {
				foreach ( $controllers() as $controller ) {
					$controller->register( new Router( $log ) );
				}
			}
		);

		if ( defined( 'WP_CLI' ) && WP_CLI ) {
			$console = new Console( $runner, $progress );
			$bulk    = new BulkCommands( $console, $jobs, $dry_run );
			$bulk->register();
			( new DocumentCommands( $console, $bulk, $bindery ) )->register();
			( new TextCommands( $console, $bulk, $search, $texts ) )->register();
			( new AttachmentCommands( $console, $analyzer, $history, $restorer, $usage ) )->register();
			( new DuplicateCommands( $console, $jobs, $duplicates, $merger, $past ) )->register();
			( new JobCommands( $console, $jobs, $store, $progress ) )->register();
			( new TemplateCommands( $console, $templates, $template_editor, $template_uses, $jobs ) )->register();
			( new RenderCommands( $console, $requests, $workshop, $cards, $jobs ) )->register();
			( new MergeCommands( $console, $data_merge, $jobs ) )->register();
		}

		if ( is_admin() ) {
			$signed->register();
			$reports->register();
			FreshUrls::register();
			PluginRow::register();
			SetupNotice::register( $options );
			( new MediaScreens( new ModalConfig( $options ) ) )->register();
			( new DuplicatesPage( new ModalConfig( $options ), $prints ) )->register();
			( new JobsPage( new ModalConfig( $options ) ) )->register();
			( new MergePage( $options ) )->register();
			( new CardScreens( $options ) )->register();
			( new SettingsPage( $options, new Sanitizer( $options ), $backups ) )->register();
			( new LogViewer( $log ) )->register();
		}
	}

	public static function load_translations(): void {
		load_plugin_textdomain( 'davix-h2i', false, dirname( plugin_basename( DAVIX_H2I_FILE ) ) . '/languages' );
	}
}
