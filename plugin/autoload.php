<?php
/**
 * Loads the class H2I\Folder\Name from includes/Folder/Name.php.
 *
 * @package H2I
 */

declare( strict_types = 1 );

spl_autoload_register(
	static function ( string $name ): void {
		if ( 0 !== strpos( $name, 'H2I\\' ) ) {
			return;
		}
		$path = __DIR__ . '/includes/' . strtr( substr( $name, 4 ), '\\', '/' ) . '.php';
		if ( is_file( $path ) ) {
			require $path;
		}
	}
);
