<?php
/**
 * A screen that a script of the admin UI draws.
 *
 * @var array{id: string, title: string} $args
 */

defined( 'ABSPATH' ) || exit;
?>
<div class="wrap">
	<div id="<?php echo esc_attr( $args['id'] ); ?>">
		<h1><?php echo esc_html( $args['title'] ); ?></h1>
		<noscript><p><?php esc_html_e( 'This screen needs JavaScript.', 'davix-h2i' ); ?></p></noscript>
	</div>
</div>
