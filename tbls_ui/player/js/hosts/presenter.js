// Presenting: the whole screen, in large type.

export class Presenter {
  /** @param {HTMLElement} root */
  constructor(root) {
    this.root = root;
    root.addEventListener("fullscreenchange", () => this.#set(document.fullscreenElement === root));
  }

  get active() {
    return this.root.classList.contains("tb-presenting");
  }

  /** Where the browser allows no full screen, as in a frame, the player still fills the page. */
  toggle() {
    this.#set(!this.active);
    if (this.active) this.root.requestFullscreen?.().catch(() => {});
    else if (document.fullscreenElement) document.exitFullscreen();
  }

  /** @param {boolean} active */
  #set(active) {
    this.root.classList.toggle("tb-presenting", active);
  }
}
