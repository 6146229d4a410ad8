// Tells the user of a browser that is too old for the pages. It must run in those, so it is ES5.

(function () {
  var isNewEnough =
    window.CSS &&
    CSS.supports("selector(:has(a))") && // Chrome 105, Firefox 121
    matchMedia("(width >= 0px)").matches && // Safari 16.4
    window.AbortSignal &&
    AbortSignal.timeout;
  document.getElementById("old-browser").hidden = Boolean(isNewEnough);
})();
