<?php

declare( strict_types = 1 );

namespace H2I;

/** PHP's limit on a request's running time. */
final class TimeLimit {

	/** Gives the next item of a batch as long as a request of its own would have. */
	public static function restart(): void {
		if ( function_exists( 'set_time_limit' ) ) {
			set_time_limit( (int) ini_get( 'max_execution_time' ) );
		}
	}
}
