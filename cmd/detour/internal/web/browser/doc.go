// Package browser tests the page of 'detour serve' in headless Chromium. It is a
// module of its own, so that users of the library never download chromedp.
package browser
