<?php
/**
 * Where a script of the admin UI draws itself.
 *
 * @var array{id: string} $args
 */

defined( 'ABSPATH' ) || exit;
?>
<div id="<?php echo esc_attr( $args['id'] ); ?>"></div>
