/** The first steps of a request: resolving its contract's name, and validating it. */
@NullMarked
package dev.venire.grading.request;

import org.jspecify.annotations.NullMarked;
