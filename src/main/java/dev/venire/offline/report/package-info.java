/**
 * Writes the HTML report: a single file that needs nothing but a browser. Its scripts and its style sheet are in
 * {@code src/main/resources/report}.
 */
@NullMarked
package dev.venire.offline.report;

import org.jspecify.annotations.NullMarked;
