/** The settings of juries and policies. */
@NullMarked
package dev.venire.config.policy;

import org.jspecify.annotations.NullMarked;
