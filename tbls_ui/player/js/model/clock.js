// The clock behind Play: once for each frame it says how many steps have fallen due.

const LONGEST_FRAME = 0.25; // seconds; after a longer pause, as in a hidden tab, playback does not leap ahead

export class Clock {
  running = false;
  #request = 0;

  /**
   * @param {number} speed Steps a second.
   * @param {(count: number) => void} onDue
   */
  constructor(speed, onDue) {
    this.speed = speed;
    this.onDue = onDue;
  }

  /** @param {number} lead How much of the first step's time has already passed; 1 steps at once. */
  start(lead) {
    let due = lead;
    let before = performance.now();
    const tick = () => {
      const now = performance.now();
      due += Math.min((now - before) / 1000, LONGEST_FRAME) * this.speed;
      before = now;
      if (due >= 1) this.onDue(Math.floor(due));
      due %= 1;
      if (this.running) this.#request = requestAnimationFrame(tick);
    };
    this.stop();
    this.running = true;
    this.#request = requestAnimationFrame(tick);
  }

  stop() {
    if (this.running) cancelAnimationFrame(this.#request);
    this.running = false;
  }
}
