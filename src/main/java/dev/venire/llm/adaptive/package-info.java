/**
 * Finds out how many calls a server can take at once, from the calls that it throttles and from how long the others
 * take. These classes only compute limits. They do no I/O, and take the time as an argument, in nanoseconds.
 */
@NullMarked
package dev.venire.llm.adaptive;

import org.jspecify.annotations.NullMarked;
