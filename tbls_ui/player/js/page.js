// The component on every page. It hands Python's part of the address to address.js, folds the menu on a phone,
// and has the browser ask before unsaved work is lost.

import { namePage } from "./address.js";

/** The sidebar would go on covering the page that was just chosen in it. @param {MouseEvent} event */
function foldMenu({ target }) {
  const chose = target instanceof Element && target.closest("[data-testid=stSidebar] [data-testid=stPageLink] a");
  const fold = document.querySelector("[data-testid=stSidebarCollapseButton] button");
  if (chose && fold instanceof HTMLElement && matchMedia("(max-width: 768px)").matches) fold.click();
}

const menuHolder = /** @type {{tblsFolding?: boolean, tblsUnsaved?: boolean}} */ (globalThis);
if (!menuHolder.tblsFolding) {
  addEventListener("click", foldMenu);
  addEventListener("beforeunload", (event) => menuHolder.tblsUnsaved && event.preventDefault());
}
menuHolder.tblsFolding = true;

/** @param {{data: {run: string, rest: string, wouldLoseWork: boolean}}} component */
export default function keepAddress({ data }) {
  menuHolder.tblsUnsaved = data.wouldLoseWork;
  namePage(data);
}
