// The component, on every page, that hands Python's part of the address to address.js.

import { namePage } from "./address.js";

/** @param {{data: {run: string, rest: string}}} component */
export default function keepAddress({ data }) {
  namePage(data);
}
