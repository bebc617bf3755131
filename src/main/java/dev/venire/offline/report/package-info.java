/** One HTML file for people, which needs nothing but a browser. */
@NullMarked
package dev.venire.offline.report;

import org.jspecify.annotations.NullMarked;
