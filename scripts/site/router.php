<?php
/**
 * Does for PHP's built-in server what the .htaccess files do for Apache.
 *
 * @package H2I
 */

declare( strict_types = 1 );

// phpcs:disable WordPress.Security.ValidatedSanitizedInput -- WordPress is not loaded yet; the path is only compared.
$davix_h2i_root = $_SERVER['DOCUMENT_ROOT'];
$davix_h2i_path = str_replace( "\0", '', rawurldecode( explode( '?', $_SERVER['REQUEST_URI'] )[0] ) );
// phpcs:enable
$davix_h2i_file = (string) realpath( $davix_h2i_root . $davix_h2i_path );

if ( preg_match( '#/uploads/(sites/\d+/)?davix-h2i(/|$)#', $davix_h2i_file ) ) {
	http_response_code( 403 );
	return true;
}
if ( is_file( $davix_h2i_file ) || ( '' !== $davix_h2i_file && is_file( $davix_h2i_file . '/index.php' ) ) ) {
	return false;
}

$_SERVER['SCRIPT_FILENAME'] = $davix_h2i_root . '/index.php';
$_SERVER['SCRIPT_NAME']     = '/index.php';
$_SERVER['PHP_SELF']        = '/index.php';
unset( $_SERVER['PATH_INFO'] );
require $davix_h2i_root . '/index.php';
