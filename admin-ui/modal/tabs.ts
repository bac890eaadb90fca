import { __ } from '@wordpress/i18n';
import type { ComponentType } from 'react';
import { H2iTab } from '../h2i/H2iTab';
import { HistoryTab } from '../history/HistoryTab';
import { ImageTab } from '../image/ImageTab';
import { ToolsTab } from '../tools/ToolsTab';
import type { TabProps } from './studio';

export interface Tab {
  name: string;
  title: string;
  Panel: ComponentType<TabProps>;
  /** Such a tab gets only the images of the selection, and is drawn only when there is one. */
  needsImages: boolean;
}

/** The modal opens on the first tab that can work on the selection. */
export const TABS: Tab[] = [
  { name: 'image', title: __('Image', 'davix-h2i'), Panel: ImageTab, needsImages: true },
  { name: 'h2i', title: __('H2I', 'davix-h2i'), Panel: H2iTab, needsImages: false },
  { name: 'tools', title: __('Tools', 'davix-h2i'), Panel: ToolsTab, needsImages: true },
  { name: 'history', title: __('History', 'davix-h2i'), Panel: HistoryTab, needsImages: false },
];
