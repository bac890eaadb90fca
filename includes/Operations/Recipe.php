<?php

declare( strict_types = 1 );

namespace H2I\Operations;

use H2I\Changes\Snapshot;

/**
 * How an attachment was made: a source, and the steps that were run on it, one after another.
 *
 * A source with the id 0 is an earlier file of the attachment itself. `blob` names the source's bytes among the backups.
 *
 * @phpstan-type Source array{id: int, blob: string}
 * @phpstan-type Step array{type: string, settings: array<string, mixed>}
 */
final class Recipe {

	public const META    = '_davix_h2i_recipe';
	public const VERSION = 1;

	/** @var Source|null */
	public ?array $source;

	/** @var non-empty-list<Step> */
	public array $steps;

	/**
	 * @param Source|null          $source
	 * @param non-empty-list<Step> $steps
	 */
	public function __construct( ?array $source, array $steps ) {
		$this->source = $source;
		$this->steps  = $steps;
	}

	/** Null also when another tool has since given the attachment another file or shape: the recipe no longer describes it. */
	public static function current( Snapshot $state ): ?self {
		$stored = $state->recipe;
		return $stored && self::VERSION === $stored['version'] && self::outline( $state ) === $stored['made'] ? new self( $stored['source'], $stored['steps'] ) : null;
	}

	/** @return array<string, mixed> */
	public function to_array(): array {
		return array(
			'version' => self::VERSION,
			'source'  => $this->source,
			'steps'   => $this->steps,
		);
	}

	/** @return array{string, int, int} What is kept of the result, to notice later changes by others. */
	public static function outline( Snapshot $state ): array {
		return array( wp_basename( $state->file ), (int) ( $state->metadata['width'] ?? 0 ), (int) ( $state->metadata['height'] ?? 0 ) );
	}

	/** The index of the last step that uses a chip. */
	public function step_with( string $chip ): ?int {
		$found = array_filter( $this->steps, static fn( array $step ): bool => in_array( $chip, $step['settings']['chips'] ?? array(), true ) );
		return array_key_last( $found );
	}

	public function starts_from_html(): bool {
		return 'h2i' === $this->steps[0]['type'];
	}
}
