<?php
/**
 * Installs or upgrades the local site, activates the plugin and connects it. Reads its orders as JSON from standard input.
 *
 * @package H2I
 */

declare( strict_types = 1 );

$davix_h2i_site = json_decode( (string) stream_get_contents( STDIN ), true );

/** Replaces core's welcome mail, which a local site cannot send. */
function wp_new_blog_notification(): void {} // phpcs:ignore WordPress.NamingConventions.PrefixAllGlobals -- A pluggable function.

define( 'WP_INSTALLING', true ); // phpcs:ignore WordPress.NamingConventions.PrefixAllGlobals -- Core's constant.
$_SERVER['HTTP_HOST'] = $davix_h2i_site['host'];
require $davix_h2i_site['root'] . '/wp-load.php';
require_once ABSPATH . 'wp-admin/includes/upgrade.php';

// The web server is not running yet, and core would probe it.
add_filter( 'pre_http_request', static fn(): WP_Error => new WP_Error( 'http_request_failed', 'Not started.' ) );

if ( ! is_blog_installed() ) {
	wp_install( 'H2I Studio', $davix_h2i_site['adminUser'], 'admin@example.test', false, '', $davix_h2i_site['adminPassword'] );
	update_option( 'permalink_structure', '/%postname%/' );
	update_option( 'rewrite_rules', '' );
	// Avatars would come from a remote service.
	update_option( 'show_avatars', 0 );

	add_filter( 'random_password', static fn(): string => $davix_h2i_site['applicationPassword'] );
	WP_Application_Passwords::create_new_application_password( 1, array( 'name' => 'Scripts' ) );
	remove_all_filters( 'random_password' );
}
wp_upgrade();

// Set when they change on our side, so that an address which the owner typed into the settings outlives a restart.
$davix_h2i_connection = array(
	'davix_h2i_server_url' => $davix_h2i_site['sidecarUrl'],
	'davix_h2i_api_key'    => $davix_h2i_site['apiKey'],
);
if ( get_option( 'h2i_local_site_connection' ) !== wp_hash( implode( ' ', $davix_h2i_connection ) ) ) {
	foreach ( $davix_h2i_connection as $davix_h2i_option => $davix_h2i_value ) {
		update_option( $davix_h2i_option, $davix_h2i_value, false );
	}
	update_option( 'h2i_local_site_connection', wp_hash( implode( ' ', $davix_h2i_connection ) ), false );
}

if ( $davix_h2i_site['samples'] ) {
	wp_set_current_user( 1 );
	foreach ( $davix_h2i_site['samples'] as $davix_h2i_sample ) {
		media_handle_sideload(
			array(
				'name'     => basename( $davix_h2i_sample['path'] ),
				'tmp_name' => $davix_h2i_sample['path'],
			),
			0,
			$davix_h2i_sample['title']
		);
	}
}

$davix_h2i_activated = activate_plugin( 'davix-h2i/davix-h2i.php' );
if ( is_wp_error( $davix_h2i_activated ) ) {
	echo esc_html( $davix_h2i_activated->get_error_message() );
	exit( 1 );
}
echo 'ready';
