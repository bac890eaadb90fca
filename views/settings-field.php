<?php
/**
 * One input of the settings page.
 *
 * @var array{field: H2I\Settings\Field, id: string, name: string, value: scalar|null, locked?: string|null, optional?: bool} $args
 */

use H2I\Admin\ModalConfig;

defined( 'ABSPATH' ) || exit;

$field = $args['field'];
$value = (string) $args['value'];
$help  = $args['locked'] ?? $field->details['help'] ?? '';

// Escapes in full: esc_attr() would take an "&amp;" that the user typed for one of its own.
$attributes = static function ( array $more = array() ) use ( $args, $field, $help ): void {
	$all = $more + array(
		'id'               => $args['id'],
		'name'             => $args['name'],
		'disabled'         => isset( $args['locked'] ) ? 'disabled' : null,
		'aria-describedby' => '' !== $help && 'boolean' !== $field->type ? "{$args['id']}-help" : null,
	);
	foreach ( array_filter( $all, 'is_scalar' ) as $name => $text ) {
		printf( ' %s="%s"', esc_attr( (string) $name ), esc_textarea( (string) $text ) );
	}
};

$inputs = array(
	'integer'    => array( 'type' => 'number' ),
	'number'     => array(
		'type' => 'number',
		'step' => 'any',
	),
	'attachment' => array(
		'type'  => 'number',
		'class' => 'davix-h2i-attachment-field',
	),
	'color'      => array(
		'type'  => 'text',
		'class' => 'davix-h2i-color-field code',
	),
	'url'        => array(
		'type'  => 'url',
		'class' => 'regular-text code',
	),
	'secret'     => array(
		'type'         => 'password',
		'class'        => 'regular-text',
		'value'        => '',
		'autocomplete' => 'new-password',
		'placeholder'  => $value ? __( 'A key is saved', 'davix-h2i' ) : null,
	),
);
$input  = ( $inputs[ $field->type ] ?? array( 'type' => 'text' ) ) + array(
	'value'       => $value,
	'min'         => $field->details['min'] ?? null,
	'max'         => $field->details['max'] ?? null,
	'placeholder' => $field->details['default'] ?? null,
);
?>
<?php if ( 'boolean' === $field->type ) : ?>
	<label><input type="checkbox" value="1" <?php $attributes(); ?> <?php checked( (bool) $value ); ?>> <?php echo esc_html( '' === $help ? $field->label : $help ); ?></label>
<?php elseif ( 'select' === $field->type ) : ?>
	<select <?php $attributes(); ?>>
		<?php if ( ! empty( $args['optional'] ) ) : ?>
			<option value=""><?php esc_html_e( 'Default', 'davix-h2i' ); ?></option>
		<?php endif; ?>
		<?php foreach ( $field->details['options'] ?? array() as $option => $label ) : ?>
			<option value="<?php echo esc_attr( $option ); ?>" <?php selected( $value, $option ); ?>><?php echo esc_html( $label ); ?></option>
		<?php endforeach; ?>
	</select>
<?php elseif ( 'html' === $field->type || 'css' === $field->type ) : ?>
	<?php $editor = ModalConfig::code_editor( $field->type ); ?>
	<textarea class="large-text code davix-h2i-code" rows="10" <?php $attributes( array( 'data-editor' => $editor ? wp_json_encode( $editor ) : null ) ); ?>><?php echo esc_textarea( $value ); ?></textarea>
<?php else : ?>
	<input <?php $attributes( $input ); ?>>
<?php endif; ?>
<?php if ( '' !== $help && 'boolean' !== $field->type ) : ?>
	<p class="description" id="<?php echo esc_attr( $args['id'] ); ?>-help"><?php echo esc_html( $help ); ?></p>
<?php endif; ?>
