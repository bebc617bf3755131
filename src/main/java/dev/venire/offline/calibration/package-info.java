/** Measures how well verdicts and scores agree with true labels. Plain Java, with no I/O. */
@NullMarked
package dev.venire.offline.calibration;

import org.jspecify.annotations.NullMarked;
