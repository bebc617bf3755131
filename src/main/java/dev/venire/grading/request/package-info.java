/** Validates a request, and resolves the policies that it names. */
@NullMarked
package dev.venire.grading.request;

import org.jspecify.annotations.NullMarked;
