export class Renderer {
  status(): Promise<{ available: boolean; reason?: string }> {
    return Promise.resolve({ available: false, reason: 'This build has no renderer.' });
  }
}
