<?php
/**
 * The button on an attachment's edit screen.
 *
 * @var array{id: int} $args
 */

defined( 'ABSPATH' ) || exit;
?>
<div class="misc-pub-section">
	<button type="button" class="button davix-h2i-open" data-id="<?php echo (int) $args['id']; ?>"><?php esc_html_e( 'Open in H2I Studio', 'davix-h2i' ); ?></button>
</div>
