// What a file in a folder of samples is, as far as its name tells.

const IMAGES = "jpe?g|jfif|png|webp|gif|bmp|tiff?|p[pgb]m|jp2|jxl|avif|hei[cf]|exr|dng|dcm|nii|nii\\.gz";
const AUDIO = "wav|flac|mp3|ogg|opus|m4a|aac|aiff?|au|wma|sph";
const VIDEO = "mp4|m4v|avi|mov|mkv|webm|mpe?g|wmv|flv|3gp";
const MEDIA = new RegExp(`\\.(${IMAGES}|${AUDIO}|${VIDEO})$`, "i");
const IMAGE = new RegExp(`\\.(${IMAGES})$`, "i");

export function isImage(name: string): boolean {
  return IMAGE.test(name);
}

/** The name without the extension of an image, audio or video. */
export function withoutMediaExtension(name: string): string {
  return name.replace(MEDIA, "");
}

/** Whether it is an image, audio or video. */
export function isMedia(name: string): boolean {
  return MEDIA.test(name);
}

/** What systems and loaders leave behind: folder settings, thumbnails, and the label caches of Ultralytics. */
export function isClutter(name: string): boolean {
  return /^(\._|(\.DS_Store|\.directory|thumbs\.db|desktop\.ini|__MACOSX)$)|\.(cache|ttv\.json\.probe)$/i
    .test(
      name,
    );
}

/** Whether it tells of the whole data set, as a licence or the names of YOLO's classes do. */
export function isDescription(name: string): boolean {
  return /^(readme|licen[cs]e)(\.|$)|^(classes\.txt|notes\.json|obj\.data)$|\.(ya?ml|names)$/i.test(name);
}
