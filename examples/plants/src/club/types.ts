export interface Team {
  id: number
  name: string
}

export interface Member {
  id: number
  name: string
  role: 'chair' | 'member'
  teamId: number
}

export interface Topic {
  id: number
  title: string
  author: Member
}

export interface Comment {
  id: number
  text: string
  author: Member
}
