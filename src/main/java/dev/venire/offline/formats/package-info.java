/**
 * Imports rubrics and datasets, in Venire's formats and those of other tools, as contracts and requests. Start at
 * {@link dev.venire.offline.formats.Importer}, which detects the format.
 */
@NullMarked
package dev.venire.offline.formats;

import org.jspecify.annotations.NullMarked;
