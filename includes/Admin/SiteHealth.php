<?php

declare( strict_types = 1 );

namespace H2I\Admin;

use H2I\Rest\Router;
use H2I\Sidecar\ConnectionTest;

/** The Site Health check. It runs after the page has loaded, so the page never waits for the sidecar. */
final class SiteHealth {

	private const TEST = 'davix_h2i_sidecar';

	public static function register( ConnectionTest $connection ): void {
		add_filter(
			'site_status_tests',
			static function ( $tests ) use ( $connection ): array {
				$tests                        = (array) $tests;
				$tests['async'][ self::TEST ] = array(
					'label'             => __( 'H2I Studio sidecar', 'davix-h2i' ),
					'test'              => rest_url( Router::NAMESPACE . '/connection/health' ),
					'has_rest'          => true,
					'async_direct_test' => static fn(): array => self::result( $connection ),
				);
				return $tests;
			}
		);
	}

	/** @return array<string, mixed> */
	public static function result( ConnectionTest $connection ): array {
		$outcome = $connection->run();
		return array(
			'test'        => self::TEST,
			'status'      => $outcome['ok'] ? 'good' : 'critical',
			'label'       => $outcome['ok'] ? __( 'H2I Studio can use its sidecar', 'davix-h2i' ) : __( 'H2I Studio cannot use its sidecar', 'davix-h2i' ),
			'description' => '<p>' . esc_html( $outcome['message'] ) . '</p>',
			'actions'     => sprintf( '<p><a href="%s">%s</a></p>', esc_url( SettingsPage::url() ), esc_html__( 'Open the settings', 'davix-h2i' ) ),
			'badge'       => array(
				'label' => __( 'Media', 'davix-h2i' ),
				'color' => 'blue',
			),
		);
	}
}
