/** Work that has shown nothing after so many milliseconds gives way to newer work all the same. */
const PATIENCE = 120;

/**
 * Runs a job afresh whenever it is asked to, and aborts the run before. A dragged slider asks on every frame, so a run
 * is first allowed to show something: otherwise nothing would appear until the slider stopped.
 */
export class Latest {
  #job;
  #controller = new AbortController();
  #isProtected = false;
  #isWanted = false;

  /** @param {(signal: AbortSignal, shown: () => void) => Promise<void>} job */
  constructor(job) {
    this.#job = job;
  }

  request() {
    this.#isWanted = true;
    if (!this.#isProtected) {
      this.#start();
    }
  }

  #start() {
    const controller = new AbortController();
    this.#controller.abort();
    this.#controller = controller;
    this.#isWanted = false;
    this.#isProtected = true;
    const release = () => {
      if (this.#controller === controller) {
        this.#isProtected = false;
        if (this.#isWanted) {
          this.#start();
        }
      }
    };
    setTimeout(release, PATIENCE);
    this.#job(controller.signal, release).finally(release);
  }
}
