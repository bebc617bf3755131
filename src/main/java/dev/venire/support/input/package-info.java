/**
 * What all readers of users' input share: size limits, the exceptions for invalid and refused input, field paths for
 * error messages, and clean-up of text.
 */
@NullMarked
package dev.venire.support.input;

import org.jspecify.annotations.NullMarked;
