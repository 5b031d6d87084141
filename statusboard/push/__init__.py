"""Installing Statusboard on a phone, and Web Push as a channel of alerts."""
