/** Builds the prompts that judges are sent. */
@NullMarked
package dev.venire.grading.prompt;

import org.jspecify.annotations.NullMarked;
