<?php
/**
 * The Jobs screen.
 *
 * @var array{title: string} $args
 */

defined( 'ABSPATH' ) || exit;
?>
<div class="wrap">
	<div id="davix-h2i-jobs">
		<h1><?php echo esc_html( $args['title'] ); ?></h1>
		<noscript><p><?php esc_html_e( 'This screen needs JavaScript.', 'davix-h2i' ); ?></p></noscript>
	</div>
</div>
