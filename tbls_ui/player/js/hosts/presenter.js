// Presenting: the whole screen, in large type.

/**
 * @typedef {object} Presenter
 * @property {boolean} active
 * @property {() => void} toggle
 * @property {boolean} hasOwnButton Whether the page has a button for it, so that the player needs none.
 */

/** Presents the player alone. */
export class PlayerPresenter {
  hasOwnButton = false;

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

/** Presents a whole lesson, with its text. */
export const LESSON_PRESENTER = {
  hasOwnButton: true,

  get active() {
    return document.documentElement.classList.contains("tb-lecture");
  },

  toggle() {
    const whole = document.documentElement;
    if (whole.classList.toggle("tb-lecture")) whole.requestFullscreen?.().catch(() => {});
    else if (document.fullscreenElement) document.exitFullscreen();
  },
};
