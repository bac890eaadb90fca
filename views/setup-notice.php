<?php
/**
 * The notice on a site that has no sidecar yet.
 */

use H2I\Admin\SettingsPage;

defined( 'ABSPATH' ) || exit;
?>
<div class="notice notice-info" id="davix-h2i-setup-notice">
	<p>
		<strong><?php esc_html_e( 'H2I Studio needs its sidecar.', 'davix-h2i' ); ?></strong>
		<?php esc_html_e( 'That is a small server of your own, which does the work on your files.', 'davix-h2i' ); ?>
	</p>
	<p><a class="button button-primary" href="<?php echo esc_url( SettingsPage::url() ); ?>"><?php esc_html_e( 'Set up H2I Studio', 'davix-h2i' ); ?></a></p>
</div>
