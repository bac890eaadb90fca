<?php
/**
 * The chips and their fields, on the settings page.
 *
 * @var array{name: string, value: array{chips: list<string>, fields: array<string, scalar>}} $args
 */

use H2I\Admin\View;
use H2I\Operations\Chips;

defined( 'ABSPATH' ) || exit;
?>
<?php foreach ( Chips::all() as $name => $chip ) : ?>
	<fieldset class="davix-h2i-chip">
		<legend>
			<label>
				<input type="checkbox" name="<?php echo esc_attr( $args['name'] ); ?>[chips][]" value="<?php echo esc_attr( $name ); ?>" <?php checked( in_array( $name, $args['value']['chips'], true ) ); ?>>
				<strong><?php echo esc_html( $chip['label'] ); ?></strong>
				<span class="description"><?php echo esc_html( $chip['description'] ); ?></span>
			</label>
		</legend>
		<div class="davix-h2i-chip-fields">
			<?php foreach ( $chip['fields'] as $field ) : ?>
				<div class="davix-h2i-chip-field">
					<?php if ( 'boolean' !== $field->type ) : ?>
						<label for="davix-h2i-field-<?php echo esc_attr( $field->name ); ?>"><?php echo esc_html( $field->label ); ?></label><br>
					<?php endif; ?>
					<?php
					View::show(
						'settings-field',
						array(
							'field'    => $field,
							'id'       => "davix-h2i-field-{$field->name}",
							'name'     => "{$args['name']}[fields][{$field->name}]",
							'value'    => $args['value']['fields'][ $field->name ] ?? null,
							'optional' => true,
						)
					);
					?>
				</div>
			<?php endforeach; ?>
		</div>
	</fieldset>
<?php endforeach; ?>
