<?php
/**
 * The constants of WordPress that the stubs for PHPStan leave out.
 *
 * @package H2I
 */

// phpcs:disable WordPress.NamingConventions.PrefixAllGlobals -- Core's names.
define( 'ABSPATH', '/' );
define( 'KB_IN_BYTES', 1024 );
define( 'MB_IN_BYTES', 1024 * 1024 );
define( 'MINUTE_IN_SECONDS', 60 );
define( 'HOUR_IN_SECONDS', 3600 );
define( 'DAY_IN_SECONDS', 86400 );
