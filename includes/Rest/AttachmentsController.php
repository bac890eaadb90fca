<?php

declare( strict_types = 1 );

namespace H2I\Rest;

use H2I\Input;
use H2I\Media\Attachment;

/** What the modal shows of attachments. */
final class AttachmentsController {

	public function register( Router $router ): void {
		$router->add( 'GET', 'attachments', array( $this, 'describe' ) );
	}

	/** @return list<array<string, mixed>> */
	public function describe( Input $input ): array {
		return array_map( static fn( Attachment $attachment ): array => $attachment->describe(), Selection::open( $input->ids( 'ids' ) ) );
	}
}
