// What an editor can tell our diagnostics and actions by.

export const SOURCE = "govet-defer";

/** Starts the message of the diagnostic that says why a file was not checked. */
export const NOT_CHECKED = "not checked: ";

/** With our name, a setting can ask for our fixes alone. `source.fixAll` covers it. */
export const OUR_FIX_ALL = `source.fixAll.${SOURCE}`;
