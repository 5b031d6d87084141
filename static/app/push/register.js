// Registers the service worker, on every page.

/**
 * Register the worker, and wait until it is active.
 * @returns {Promise<ServiceWorkerRegistration | null>} Null if this browser refuses workers.
 */
async function register() {
  try {
    await navigator.serviceWorker.register("/service-worker.js");
    return await navigator.serviceWorker.ready;
  } catch {
    return null;
  }
}

export const registered = register();
