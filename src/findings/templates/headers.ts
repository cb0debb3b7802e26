// Which system headers may hold a loop that runs the user's code.
const standardHeader = /(?:^|[\\/])c\+\+[\\/]/;
const algorithmHeader =
  /(?:algo\w*(?:\.h)?|numeric(?:\.h)?|(?:__algorithm|__numeric|pstl)[\\/].*)$/;

export const isStandardHeader = (path: string): boolean => standardHeader.test(path);

/** In the C++ library only the algorithms do. Any other library may. */
export const mayRunUsersCode = (path: string): boolean =>
  !isStandardHeader(path) || isAlgorithmHeader(path);

export const isAlgorithmHeader = (path: string): boolean => algorithmHeader.test(path);
