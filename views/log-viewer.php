<?php
/**
 * The debug log.
 *
 * @var array{is_enabled: bool, text: string, text_url: string} $args
 */

use H2I\Admin\SettingsPage;

defined( 'ABSPATH' ) || exit;
?>
<div class="wrap">
	<h1><?php esc_html_e( 'H2I Studio Debug Log', 'davix-h2i' ); ?></h1>
	<?php if ( $args['is_enabled'] ) : ?>
		<p>
			<button type="button" class="button" id="davix-h2i-log-refresh"><?php esc_html_e( 'Refresh', 'davix-h2i' ); ?></button>
			<a class="button" href="<?php echo esc_url( $args['text_url'] ); ?>"><?php esc_html_e( 'View as plain text', 'davix-h2i' ); ?></a>
		</p>
		<pre id="davix-h2i-log" tabindex="0" role="region" aria-label="<?php esc_attr_e( 'Log entries, oldest first', 'davix-h2i' ); ?>"><?php echo esc_textarea( $args['text'] ); ?></pre>
	<?php else : ?>
		<p><?php esc_html_e( 'The debug log is off.', 'davix-h2i' ); ?> <a href="<?php echo esc_url( SettingsPage::url( 'log' ) ); ?>"><?php esc_html_e( 'Turn it on', 'davix-h2i' ); ?></a></p>
	<?php endif; ?>
</div>
