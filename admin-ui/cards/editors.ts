import type { ComponentType, ReactElement, ReactNode } from 'react';

/** What the panel needs of the editor that it stands in. */
export interface PostEditor {
  title: () => string;
  /** Or the next save would put the old featured image back. */
  showFeatured: (id: number) => void;
  /** Returns the function that stops listening. */
  afterSave: (listener: () => void) => () => void;
}

interface Panels {
  PluginDocumentSettingPanel?: ComponentType<{ name: string; title: string; children: ReactNode }>;
}

/** Read from the page, since a script that imported them would load the block editor into the classic one. */
interface EditorGlobals {
  editor?: Panels;
  editPost?: Panels;
  plugins: { registerPlugin(name: string, settings: { icon: null; render: () => ReactElement }): void };
  data: {
    subscribe(listener: () => void): () => void;
    select(store: 'core/editor'): {
      getEditedPostAttribute(name: string): unknown;
      isSavingPost(): boolean;
      isAutosavingPost(): boolean;
    };
    dispatch(store: 'core/editor'): { editPost(edits: object): void };
  };
  media: { featuredImage: { get(): number | string; set(id: number): void } };
}

export const globals = (): EditorGlobals => window.wp as unknown as EditorGlobals;

const post = () => globals().data.select('core/editor');

export const BLOCK_EDITOR: PostEditor = {
  title: () => post().getEditedPostAttribute('title') as string,
  showFeatured: (id) => {
    if (post().getEditedPostAttribute('featured_media') === id) return;
    globals().data.dispatch('core/editor').editPost({ featured_media: id });
  },
  afterSave: (listener) => {
    let wasSaving = false;
    return globals().data.subscribe(() => {
      const hasEnded = wasSaving && !post().isSavingPost();
      wasSaving = post().isSavingPost() && !post().isAutosavingPost();
      if (hasEnded) listener();
    });
  },
};

export const CLASSIC_EDITOR: PostEditor = {
  title: () => document.querySelector<HTMLInputElement>('#title')?.value ?? '',
  showFeatured: (id) => globals().media.featuredImage.set(id || -1),
  // Saving loads the page anew.
  afterSave: () => () => undefined,
};
