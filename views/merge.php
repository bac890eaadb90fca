<?php
/**
 * The data merge screen.
 *
 * @var array{title: string} $args
 */

defined( 'ABSPATH' ) || exit;
?>
<div class="wrap">
	<h1><?php echo esc_html( $args['title'] ); ?></h1>
	<hr class="wp-header-end">
	<div id="davix-h2i-merge">
		<noscript><p><?php esc_html_e( 'This screen needs JavaScript.', 'davix-h2i' ); ?></p></noscript>
	</div>
</div>
