<?php
/**
 * The printable report of an analysis.
 *
 * @var array{
 *     time: int,
 *     images: array<int, array{id: int, title: string, thumbnail: string, file: string, bytes: int, hash_type: string, hash: string}>,
 *     comparisons: list<array{a: int, b: int, distance: int, verdict: string, label: string}>
 * } $args
 */

defined( 'ABSPATH' ) || exit;

// Every pair of 200 images would fill hundreds of pages. The CSV has them all.
$alike     = array_filter( $args['comparisons'], static fn( array $pair ): bool => 'different' !== $pair['verdict'] );
$shown     = array_slice( $args['comparisons'], 0, max( count( $alike ), 15 ) );
$left_out  = count( $args['comparisons'] ) - count( $shown );
$hash_type = array_column( $args['images'], 'hash_type' )[0];

$picture = static function ( array $image ): void {
	printf( '<div class="picture"><img src="%s" alt=""><div><strong>%s</strong><br><small>%s</small></div></div>', esc_url( $image['thumbnail'] ), esc_html( $image['title'] ), esc_html( $image['file'] ) );
};
?>
<!DOCTYPE html>
<html <?php language_attributes(); ?>>
<head>
	<meta charset="utf-8">
	<meta name="viewport" content="width=device-width, initial-scale=1">
	<title><?php esc_html_e( 'Image analysis', 'davix-h2i' ); ?></title>
	<style>
		body { max-width: 60rem; margin: 2rem auto; padding: 0 1rem; color: #1d2327; font: 14px/1.5 system-ui, sans-serif; }
		header { display: flex; align-items: center; justify-content: space-between; gap: 1rem; }
		h1 { margin: 0; }
		button { padding: 0.5rem 1.2rem; border: 0; border-radius: 3px; background: #2271b1; color: #fff; font: inherit; cursor: pointer; }
		table { width: 100%; border-collapse: collapse; }
		th, td { padding: 0.5rem; border-bottom: 1px solid #c3c4c7; text-align: start; }
		tr { break-inside: avoid; }
		code, .picture { overflow-wrap: anywhere; }
		small { color: #50575e; }
		.picture { display: flex; align-items: center; gap: 0.75rem; }
		.picture img { flex: none; width: 84px; height: 60px; object-fit: contain; }
		.number { white-space: nowrap; }
		@media print { body { margin: 0; max-width: none; font-size: 10pt; } button { display: none; } }
	</style>
</head>
<body>
<main>
	<header>
		<h1><?php esc_html_e( 'Image analysis', 'davix-h2i' ); ?></h1>
		<button type="button" onclick="window.print()"><?php esc_html_e( 'Print', 'davix-h2i' ); ?></button>
	</header>
	<p><?php echo esc_html( get_bloginfo( 'name' ) . ' · ' . wp_date( get_option( 'date_format' ) . ' ' . get_option( 'time_format' ), $args['time'] ) ); ?></p>

	<?php if ( $shown ) : ?>
		<h2><?php esc_html_e( 'Similarity, closest first', 'davix-h2i' ); ?></h2>
		<p><?php esc_html_e( 'The distance runs from 0, for pictures that look alike, to 64. Unrelated pictures lie near 32.', 'davix-h2i' ); ?></p>
		<table>
			<thead>
				<tr>
					<th scope="col"><?php esc_html_e( 'Image', 'davix-h2i' ); ?></th>
					<th scope="col"><?php esc_html_e( 'Compared with', 'davix-h2i' ); ?></th>
					<th scope="col"><?php esc_html_e( 'Verdict', 'davix-h2i' ); ?></th>
					<th scope="col"><?php esc_html_e( 'Distance', 'davix-h2i' ); ?></th>
				</tr>
			</thead>
			<tbody>
				<?php foreach ( $shown as $pair ) : ?>
					<tr>
						<td><?php $picture( $args['images'][ $pair['a'] ] ); ?></td>
						<td><?php $picture( $args['images'][ $pair['b'] ] ); ?></td>
						<td><?php echo esc_html( $pair['label'] ); ?></td>
						<td><?php echo (int) $pair['distance']; ?></td>
					</tr>
				<?php endforeach; ?>
			</tbody>
		</table>
		<?php if ( $left_out ) : ?>
			<?php /* translators: %s: a number of pairs. */ ?>
			<p><?php echo esc_html( sprintf( _n( '%s more pair is different. The CSV lists it.', '%s more pairs are different. The CSV lists them.', $left_out, 'davix-h2i' ), number_format_i18n( $left_out ) ) ); ?></p>
		<?php endif; ?>
	<?php endif; ?>

	<h2><?php esc_html_e( 'Images', 'davix-h2i' ); ?></h2>
	<table>
		<thead>
			<tr>
				<th scope="col"><?php esc_html_e( 'Image', 'davix-h2i' ); ?></th>
				<th scope="col"><?php esc_html_e( 'Size', 'davix-h2i' ); ?></th>
				<?php if ( $hash_type ) : ?>
					<?php /* translators: %s: a hash type, such as sha256. */ ?>
					<th scope="col"><?php echo esc_html( sprintf( __( 'Hash (%s)', 'davix-h2i' ), $hash_type ) ); ?></th>
				<?php endif; ?>
			</tr>
		</thead>
		<tbody>
			<?php foreach ( $args['images'] as $image ) : ?>
				<tr>
					<td><?php $picture( $image ); ?></td>
					<td class="number"><?php echo esc_html( (string) size_format( $image['bytes'], 1 ) ); ?></td>
					<?php if ( $hash_type ) : ?>
						<td><code><?php echo esc_html( $image['hash'] ); ?></code></td>
					<?php endif; ?>
				</tr>
			<?php endforeach; ?>
		</tbody>
	</table>
</main>
</body>
</html>
