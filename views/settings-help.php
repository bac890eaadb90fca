<?php
/**
 * The settings page's Help tab.
 */

use H2I\Admin\SettingsPage;

defined( 'ABSPATH' ) || exit;
?>
<h2><?php esc_html_e( 'About', 'davix-h2i' ); ?></h2>
<p><?php esc_html_e( 'H2I Studio transforms images, renders HTML to images and PDFs, and finds look-alikes. The work is done by a sidecar that you host, so no file leaves your servers.', 'davix-h2i' ); ?></p>
<p><?php esc_html_e( 'It is free software under the GPL, version 2 or later, and an independent implementation of the Davix H2I interfaces.', 'davix-h2i' ); ?></p>

<h2 id="documentation"><?php esc_html_e( 'Documentation', 'davix-h2i' ); ?></h2>
<ol>
	<li><a href="<?php echo esc_url( admin_url( 'upload.php' ) ); ?>"><?php esc_html_e( 'Open the Media Library.', 'davix-h2i' ); ?></a></li>
	<li><?php esc_html_e( 'Choose one file or several, and open them in H2I Studio.', 'davix-h2i' ); ?></li>
	<li><?php esc_html_e( 'Use Image to convert, resize, crop or watermark; H2I to turn HTML into an image or a PDF; Tools to hash and compare.', 'davix-h2i' ); ?></li>
</ol>
<p><?php esc_html_e( "The full manual, with the REST API, is the docs folder of H2I Studio's source code.", 'davix-h2i' ); ?></p>

<h2 id="support"><?php esc_html_e( 'Support', 'davix-h2i' ); ?></h2>
<ol>
	<li><a href="<?php echo esc_url( SettingsPage::url() ); ?>"><?php esc_html_e( 'Test the connection to the sidecar.', 'davix-h2i' ); ?></a></li>
	<li><a href="<?php echo esc_url( SettingsPage::url( 'log' ) ); ?>"><?php esc_html_e( 'Turn on the debug log, and repeat what failed.', 'davix-h2i' ); ?></a></li>
	<li><?php esc_html_e( "Give the log to whoever runs your sidecar. Each request's id is in the sidecar's own log too; the key is in neither.", 'davix-h2i' ); ?></li>
</ol>
