<?php

declare( strict_types = 1 );

namespace H2I\Jobs;

use H2I\Failure;
use H2I\Input;

/** The types of job, by name. */
final class Tasks {

	public const UNDO = 'undo';

	/** @var array<string, Task> */
	private array $tasks;

	/** @param array<string, Task> $tasks */
	public function __construct( array $tasks ) {
		$this->tasks = $tasks;
	}

	/** The type that a request names. An undo job is made only from the job that it undoes. */
	public function type_of( Input $request ): string {
		$types = array_values( array_diff( array_keys( $this->tasks ), array( self::UNDO ) ) );
		$type  = $request->choice( 'type', $types );
		if ( null === $type ) {
			throw Failure::not_one_of( 'type', $types, null );
		}
		return $type;
	}

	public function get( string $type ): Task {
		return $this->tasks[ $type ];
	}

	public static function label( Job $job ): string {
		$labels = array(
			'image'    => empty( $job->settings['on_upload'] ) ? __( 'Transform images', 'davix-h2i' ) : __( 'Optimize uploads', 'davix-h2i' ),
			'h2i'      => __( 'Render HTML', 'davix-h2i' ),
			'rerender' => __( 'Re-render', 'davix-h2i' ),
			'sizes'    => __( 'Regenerate sizes', 'davix-h2i' ),
			/* translators: %d: a job's id. */
			self::UNDO => sprintf( __( 'Undo job %d', 'davix-h2i' ), $job->settings['undoes'] ?? 0 ),
		);
		return $labels[ $job->type ];
	}
}
