<?php

declare( strict_types = 1 );

namespace H2I\Boot;

use H2I\Cards\CardRequests;
use H2I\Cards\Cards;
use H2I\Cards\CardScreens;
use H2I\Cards\CardTask;
use H2I\Cards\CardWatcher;
use H2I\Cards\OpenGraph;
use H2I\Cli\Console;
use H2I\Cli\MergeCommands;
use H2I\Cli\RenderCommands;
use H2I\Cli\TemplateCommands;
use H2I\Jobs\Task;
use H2I\Merge\MergeFiles;
use H2I\Merge\MergePage;
use H2I\Merge\MergePlanner;
use H2I\Merge\MergeRows;
use H2I\Merge\MergeTask;
use H2I\Rest\CardsController;
use H2I\Rest\MergeController;
use H2I\Rest\Router;
use H2I\Rest\TemplatesController;
use H2I\Templates\TemplateEditor;
use H2I\Templates\TemplateThumbnails;
use H2I\Templates\TemplateUses;
use H2I\Upkeep;

/** Templates, social cards and data merge. */
final class TemplateWiring {

	public static function wire( CoreParts $core, MakerParts $makers, JobParts $jobs ): void {
		$uses       = new TemplateUses( $core->db );
		$editor     = new TemplateEditor( $makers->templates, $makers->template_store, $uses, $core->locks, $core->options );
		$thumbnails = new TemplateThumbnails( $makers->html, $makers->brand, $core->folder );
		$cards      = new Cards( $makers->html, $makers->publisher, $makers->rerenderer, $core->usage, $core->locks, $core->journal );
		$requests   = new CardRequests( $makers->requests, $makers->templates, $core->options );
		$planner    = new MergePlanner( $core->client, $makers->templates, $makers->brand );
		$merge      = new MergeTask( $makers->requests, $makers->templates, $planner, new MergeRows( $core->db ), new MergeFiles( $core->client, $core->folder ), $makers->workshop, $makers->html );

		$jobs->tasks->add( CardTask::TYPE, static fn(): Task => new CardTask( $cards, $requests ) );
		$jobs->tasks->add( MergeTask::TYPE, static fn(): Task => $merge );
		( new CardWatcher( $cards, $jobs->jobs, $core->log ) )->register();
		( new OpenGraph() )->register();
		Upkeep::add( array( $thumbnails, 'remove_expired' ), array( $merge, 'remove_expired' ) );

		$core->add_routes(
			static function ( Router $router ) use ( $core, $makers, $jobs, $uses, $editor, $thumbnails, $cards, $requests, $merge ): void {
				( new TemplatesController( $makers->templates, $editor, $thumbnails, $uses, $jobs->jobs, $jobs->progress, $core->options ) )->register( $router );
				( new CardsController( $cards, $requests, $makers->workshop ) )->register( $router );
				( new MergeController( $merge, $jobs->jobs, $jobs->progress ) )->register( $router );
			}
		);
		$jobs->add_commands(
			static function ( Console $console ) use ( $makers, $jobs, $uses, $editor, $cards, $merge ): void {
				( new TemplateCommands( $console, $makers->templates, $editor, $uses, $jobs->jobs ) )->register();
				( new RenderCommands( $console, $makers->requests, $makers->workshop, $cards, $jobs->jobs ) )->register();
				( new MergeCommands( $console, $merge, $jobs->jobs ) )->register();
			}
		);
		if ( is_admin() ) {
			( new MergePage( $core->options ) )->register();
			( new CardScreens( $core->options ) )->register();
		}
	}
}
